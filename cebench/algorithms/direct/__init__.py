"""Methods that are built on the Nelder-Mead direct search."""
