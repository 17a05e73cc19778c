rules:
  unpinned-uses:
    config:
      # These publishers are trusted to move their tags. Any other action needs a commit's hash.
      policies:
        actions/*: ref-pin
        pypa/gh-action-pypi-publish: ref-pin
        PyO3/maturin-action: ref-pin
