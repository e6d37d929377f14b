"""Tables: their model, the layouts that build them and the formats that print them."""
