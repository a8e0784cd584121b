"""Judge another implementation: get its answers, measure their errors, and report."""
