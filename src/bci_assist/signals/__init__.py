"""Signal processing that several parts share: causal filters, spectra, correlations and checks of channels."""
