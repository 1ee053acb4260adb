"""Cover every basis state from the shape "decoder, match stage, decoder inverted"."""
