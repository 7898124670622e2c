"""Whether findings can be trusted on a commission that the weights have not seen."""
