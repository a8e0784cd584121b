"""The frequentist properties of any interval method (Sec. 5 and the appendix)."""
