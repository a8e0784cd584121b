"""The interval methods, one module each; `table` lists them."""
