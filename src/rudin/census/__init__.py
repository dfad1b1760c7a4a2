"""The census of a family of weight functions: kernels, work units, checkpoints, runners."""
