"""The lines of CERC's fixed charges, and the tables in which an order prints them."""
