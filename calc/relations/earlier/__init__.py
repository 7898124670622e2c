"""Relations with the same licensee's earlier orders."""
