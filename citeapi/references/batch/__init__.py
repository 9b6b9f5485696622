"""The `crf` segmenter for hundreds of references at once: the same features, model and result, computed on arrays."""
