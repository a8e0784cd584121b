"""The paper's claims, and the small checker that runs them. See docs/paper.md."""
