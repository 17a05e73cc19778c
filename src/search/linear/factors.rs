//! The LU factors of a basis, with its later changes in product form.
//!
//! A column's place in the basis is the row of its pivot, so no solve permutes. Slack columns are
//! those of the identity, and cost nothing.

/// Entries, each with its index.
pub(super) type Sparse = Vec<(u32, f64)>;

/// Anything smaller is taken for a rounding error.
pub(super) const TINY: f64 = 1e-11;

/// A pivot is at least this, and this part of the greatest candidate.
const LEAST_PIVOT: f64 = 1e-7;
const THRESHOLD: f64 = 0.1;

/// Matrices that each differ from the identity in one column.
#[derive(Clone, Default)]
struct Etas {
    /// The row and the inverse of each pivot, and where the other entries of its column end.
    pivots: Vec<(u32, f64, usize)>,
    entries: Sparse,
}

impl Etas {
    fn clear(&mut self) {
        self.pivots.clear();
        self.entries.clear();
    }

    fn size(&self) -> usize {
        self.pivots.len() + self.entries.len()
    }

    fn push(&mut self, row: u32, pivot: f64, others: impl Iterator<Item = (u32, f64)>) {
        self.entries.extend(others);
        self.pivots.push((row, pivot.recip(), self.entries.len()));
    }

    #[inline(always)]
    fn column(&self, at: usize) -> (usize, f64, &[(u32, f64)]) {
        let (row, inverse, end) = self.pivots[at];
        let start = at.checked_sub(1).map_or(0, |before| self.pivots[before].2);
        (row as usize, inverse, &self.entries[start..end])
    }

    #[inline(always)]
    fn solve(&self, at: usize, vector: &mut [f64]) {
        if vector[self.pivots[at].0 as usize].abs() > TINY {
            let (row, inverse, others) = self.column(at);
            let value = vector[row] * inverse;
            vector[row] = value;
            others.iter().for_each(|&(other, entry)| vector[other as usize] -= entry * value);
        }
    }

    #[inline(always)]
    fn solve_transposed(&self, at: usize, vector: &mut [f64]) {
        let (row, inverse, others) = self.column(at);
        let known: f64 = others.iter().map(|&(other, entry)| entry * vector[other as usize]).sum();
        vector[row] = (vector[row] - known) * inverse;
    }
}

#[derive(Clone, Default)]
pub(super) struct Factors {
    lower: Etas,
    upper: Etas,
    updates: Etas,
    /// The entries that factoring has handled.
    pub steps: u64,
}

impl Factors {
    /// What a solve may have to read.
    pub fn size(&self) -> usize {
        self.lower.size() + self.upper.size() + self.updates.size()
    }

    /// Whether factoring again would soon pay for itself.
    pub fn is_worn(&self) -> bool {
        let (count, fresh) = (self.updates.pivots.len(), self.lower.size() + self.upper.size());
        count >= 100 || count >= 16 && self.updates.size() > 4 * fresh + 500
    }

    /// Factors some columns, beside the slacks of the rows that are `taken`. Returns the place of
    /// each, or `None` for one that depends on the others. The slacks of the rows left stand in.
    pub fn factor(&mut self, columns: &[&Sparse], mut taken: Vec<bool>) -> Vec<Option<u32>> {
        [&mut self.lower, &mut self.upper, &mut self.updates].into_iter().for_each(Etas::clear);
        let mut pattern = Pattern::new(columns, &taken);
        self.steps +=
            (4 * taken.len() + 12 * columns.iter().map(|it| it.len()).sum::<usize>()) as u64;
        let mut places = vec![None; columns.len()];
        // A pivot that is alone in its row or its column makes no fill.
        while let Some((at, row, pivot)) = pattern.next_singleton(columns, &taken) {
            self.pivot(row, pivot, columns[at], &mut taken);
            pattern.remove(at, row, columns);
            places[at] = Some(row);
        }
        let mut nucleus: Vec<usize> =
            (0..columns.len()).filter(|&at| places[at].is_none()).collect();
        nucleus.sort_by_key(|&at| pattern.column_counts[at]);
        let (first, mut dense, mut column) =
            (self.lower.pivots.len(), vec![0.0; taken.len()], Vec::new());
        for at in nucleus {
            self.eliminate(first, columns[at], &mut dense, &mut column);
            let open = || column.iter().filter(|entry| !taken[entry.0 as usize]);
            let greatest = open().map(|entry| entry.1.abs()).fold(0.0, f64::max);
            let sound =
                open().filter(|entry| entry.1.abs() >= LEAST_PIVOT.max(THRESHOLD * greatest));
            if let Some(&(row, pivot)) =
                sound.min_by_key(|entry| pattern.row_counts[entry.0 as usize])
            {
                self.pivot(row, pivot, &column, &mut taken);
                pattern.remove(at, row, columns);
                places[at] = Some(row);
            }
        }
        places
    }

    /// Applies the lower factor, from one of its columns on. `dense` is zero before and after.
    fn eliminate(&mut self, first: usize, column: &Sparse, dense: &mut [f64], result: &mut Sparse) {
        result.clone_from(column);
        column.iter().for_each(|&(row, entry)| dense[row as usize] = entry);
        self.steps += (self.lower.pivots.len() - first) as u64;
        for at in first..self.lower.pivots.len() {
            let value = dense[self.lower.pivots[at].0 as usize];
            if value.abs() > TINY {
                let others = self.lower.column(at).2;
                self.steps += 2 * others.len() as u64;
                for &(row, entry) in others {
                    result.extend((dense[row as usize] == 0.0).then_some((row, 0.0)));
                    dense[row as usize] -= entry * value;
                }
            }
        }
        result.retain_mut(|(row, entry)| {
            *entry = std::mem::take(&mut dense[*row as usize]);
            entry.abs() > TINY
        });
    }

    fn pivot(&mut self, row: u32, pivot: f64, column: &Sparse, taken: &mut [bool]) {
        self.upper.push(row, pivot, column.iter().copied().filter(|entry| taken[entry.0 as usize]));
        taken[row as usize] = true;
        let mut below = column.iter().filter(|entry| !taken[entry.0 as usize]).peekable();
        if below.peek().is_some() {
            self.lower.push(row, 1.0, below.map(|&(other, entry)| (other, entry / pivot)));
        }
    }

    /// Puts a column, which `solve` has been applied to, in a place of the basis.
    pub fn update(&mut self, place: usize, solved: &[f64]) {
        let entries = (0..).zip(solved.iter().copied());
        let others = entries.filter(|&(row, entry)| entry.abs() > TINY && row as usize != place);
        self.updates.push(place as u32, solved[place], others);
    }

    /// Multiplies a column by the inverse of the basis.
    pub fn solve(&self, vector: &mut [f64]) {
        (0..self.lower.pivots.len()).for_each(|at| self.lower.solve(at, vector));
        (0..self.upper.pivots.len()).rev().for_each(|at| self.upper.solve(at, vector));
        (0..self.updates.pivots.len()).for_each(|at| self.updates.solve(at, vector));
    }

    /// Multiplies a row by it.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        (0..self.updates.pivots.len())
            .rev()
            .for_each(|at| self.updates.solve_transposed(at, vector));
        (0..self.upper.pivots.len()).for_each(|at| self.upper.solve_transposed(at, vector));
        (0..self.lower.pivots.len()).rev().for_each(|at| self.lower.solve_transposed(at, vector));
    }
}

/// Where the entries are, among the rows and the columns that have no pivot yet.
struct Pattern {
    /// The columns of each row, from its start to that of the next.
    starts: Vec<usize>,
    members: Vec<u32>,
    row_counts: Vec<u32>,
    column_counts: Vec<u32>,
    is_placed: Vec<bool>,
    /// Those whose count has fallen to 1.
    lone_rows: Vec<u32>,
    lone_columns: Vec<u32>,
}

impl Pattern {
    fn new(columns: &[&Sparse], taken: &[bool]) -> Self {
        let open =
            |at: usize| columns[at].iter().map(|it| it.0 as usize).filter(|&row| !taken[row]);
        let mut row_counts = vec![0u32; taken.len()];
        let count = |at| open(at).inspect(|&row| row_counts[row] += 1).count() as u32;
        let column_counts: Vec<u32> = (0..columns.len()).map(count).collect();
        let mut end = 0;
        let ends = row_counts.iter().chain([&0]).map(|&count| {
            end += count as usize;
            end
        });
        let mut starts: Vec<usize> = ends.collect();
        let mut members = vec![0; end];
        for (at, row) in (0..columns.len()).flat_map(|at| open(at).map(move |row| (at, row))) {
            starts[row] -= 1;
            members[starts[row]] = at as u32;
        }
        let lone =
            |counts: &[u32]| (0..).zip(counts).filter(|it| *it.1 == 1).map(|it| it.0).collect();
        let (lone_rows, lone_columns) = (lone(&row_counts), lone(&column_counts));
        let is_placed = vec![false; columns.len()];
        Pattern { starts, members, row_counts, column_counts, is_placed, lone_rows, lone_columns }
    }

    /// A column, a row, and their entry.
    fn next_singleton(&mut self, columns: &[&Sparse], taken: &[bool]) -> Option<(usize, u32, f64)> {
        loop {
            let (at, row) = match self.lone_columns.pop() {
                Some(at) => (Some(at as usize), None),
                None => {
                    let row = self.lone_rows.pop()? as usize;
                    let members = &self.members[self.starts[row]..self.starts[row + 1]];
                    (
                        members.iter().map(|&at| at as usize).find(|&at| !self.is_placed[at]),
                        Some(row),
                    )
                }
            };
            let Some(at) = at.filter(|&at| !self.is_placed[at]) else { continue };
            let is_wanted = |own: usize| !taken[own] && row.is_none_or(|row| row == own);
            let found = columns[at].iter().find(|entry| is_wanted(entry.0 as usize));
            if let Some(&(row, entry)) = found.filter(|entry| entry.1.abs() >= LEAST_PIVOT) {
                return Some((at, row, entry));
            }
        }
    }

    fn remove(&mut self, at: usize, row: u32, columns: &[&Sparse]) {
        self.is_placed[at] = true;
        for &(other, _) in columns[at] {
            let count = &mut self.row_counts[other as usize];
            *count = count.saturating_sub(1);
            self.lone_rows.extend((*count == 1).then_some(other));
        }
        for &other in &self.members[self.starts[row as usize]..self.starts[row as usize + 1]] {
            self.column_counts[other as usize] -= 1;
            self.lone_columns.extend((self.column_counts[other as usize] == 1).then_some(other));
        }
    }
}
