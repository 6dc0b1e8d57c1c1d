"""Files that hold several arrays by name: those of MATLAB, Octave and NumPy, and JSON."""
