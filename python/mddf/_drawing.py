"""A diagram as SVG, with a row for each level. It needs no Graphviz."""

from . import _native

MAX_NODES = 300
MAX_ARCS = 1500
COLUMN, ROW, MARGIN, RADIUS = 76, 72, 40, 8


def svg_of(diagram: _native.Diagram) -> str | None:
    """`None` if there is nothing to draw, or too much to make out."""
    widths = diagram.widths()
    if not 0 < sum(widths) <= MAX_NODES:
        return None
    width, height = max(widths) * COLUMN + MARGIN, (len(widths) - 1) * ROW + MARGIN

    def centre(level: int, node: int) -> tuple[float, float]:
        return (width + MARGIN) / 2 + (
            node - (widths[level] - 1) / 2
        ) * COLUMN, MARGIN / 2 + level * ROW

    lines, labels, nodes = [], [], []
    for level, count in enumerate(widths):
        is_last = level == len(widths) - 1
        labels += [] if is_last else [f'<text x="18" y="{centre(level, 0)[1] + 4}">x{level}</text>']
        for node in range(count):
            x, y = centre(level, node)
            nodes.append(
                f'<circle cx="{x}" cy="{y}" r="{RADIUS}" fill="{"#333" if is_last else "white"}"/>'
            )
            for child, label in ({} if is_last else labels_by_child(diagram, level, node)).items():
                to_x, to_y = centre(level + 1, child)
                lines.append(f'<line x1="{x}" y1="{y}" x2="{to_x}" y2="{to_y}"/>')
                at = f'x="{x + (to_x - x) * 0.35:.1f}" y="{y + ROW * 0.35 + 4:.1f}"'
                halo = f'<text {at} stroke="white" stroke-width="4">{label}</text>'
                labels.append(f"{halo}<text {at}>{label}</text>")
    if len(lines) > MAX_ARCS:
        return None
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">'
        '<rect width="100%" height="100%" fill="white"/>'
        f'<g stroke="#888">{"".join(lines)}</g><g stroke="#333">{"".join(nodes)}</g>'
        f'<g font-family="sans-serif" font-size="12" text-anchor="middle">{"".join(labels)}</g>'
        "</svg>"
    )


def labels_by_child(diagram: _native.Diagram, level: int, node: int) -> dict[int, str]:
    texts: dict[int, list[str]] = {}
    for low, high, child in diagram.arcs(level, node):
        texts.setdefault(child, []).append(str(low) if low == high else f"{low}..{high}")
    return {child: " ".join(each[:4]) + (" …" if each[4:] else "") for child, each in texts.items()}
