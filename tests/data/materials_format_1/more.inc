% Frozen with base.mat.
B 320. t0 2.
