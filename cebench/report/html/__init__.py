"""The page of `cebench report`: one HTML file that needs no network."""
