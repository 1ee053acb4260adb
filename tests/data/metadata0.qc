# @registers {"widths": {"err": 2, "syn": 1, "idx": 1, "hit": 1, "anc": 15}, "measured": []}
# @revcomp {"cleaned": ["in_shell"], "decoder": "cover", "optimize": "toffoli", "params": {"ell": 1, "m": 2, "n": 1, "p": 2, "padding": "paper", "points": [0, 1], "sigma": 0}, "part": "indexer", "roots": null, "stages": {"algebraic_roots": "root finding", "basis_ratios": "evaluation", "berlekamp_massey": "Berlekamp-Massey", "canonical_list": "duplicates and sorting", "chien_forney": "Chien and Forney", "combined": "Pade", "entry_at": "match", "erasure_decoding": "erasure decoding", "error_of": "re-encoding", "in_shell": "shell filter", "interpolant": "interpolation", "locate": "match", "masked": "output", "popular_ratios": "root finding", "ratio_interpolant": "interpolation", "received_word": "received word", "scanned_roots": "root finding", "translated": "translation"}}
.v 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19
.i 0 1 2 3 4
.o 0 1 2 3 4
BEGIN
X 5
tof 5 6
X 2
tof 2 8
X 2
X 8
tof 8 9
X 10
# @and
tof 9 10 7
X 10
tof 8 9
X 8
X 2
tof 2 8
X 2
# @and
tof 6 7 8
X 2
tof 2 10
X 2
X 10
tof 10 11
X 12
# @and
tof 11 12 9
X 12
tof 10 11
X 10
X 2
tof 2 10
X 2
# @and
tof 6 9 10
X 8
X 10
X 2
X 8
# @and
tof 2 8 11
X 8
X 2
# @and
tof 10 11 12
tof 10 12
tof 11 12
X 2
tof 2 14
X 14
X 12
tof 8 12
tof 8 14
# @and
tof 12 14 15
tof 8 15
tof 15 13
tof 8 15
# @unand
tof 12 14 15
tof 8 14
tof 8 12
X 12
X 14
tof 2 14
X 2
tof 12 8
tof 13 8 12
tof 12 8
tof 2 14
# @and
tof 13 14 15
tof 15 14
# @and
tof 13 2 16
tof 16 2
X 8
X 12
tof 1 16
X 16
tof 0 14
X 14
# @and
tof 8 16 18
# @and
tof 18 14 17
# @unand
tof 8 16 18
X 14
tof 0 14
X 16
tof 1 16
tof 1 2
X 2
tof 0 15
X 15
# @and
tof 12 2 19
# @and
tof 19 15 18
# @unand
tof 12 2 19
X 15
tof 0 15
X 2
tof 1 2
tof 18 17
tof 18 3
tof 17 4
tof 18 17
tof 1 2
X 2
tof 0 15
X 15
# @and
tof 12 2 19
# @unand
tof 19 15 18
# @unand
tof 12 2 19
X 15
tof 0 15
X 2
tof 1 2
tof 1 16
X 16
tof 0 14
X 14
# @and
tof 8 16 18
# @unand
tof 18 14 17
# @unand
tof 8 16 18
X 14
tof 0 14
X 16
tof 1 16
X 3
# @and
tof 8 4 18
# @and
tof 18 3 17
# @unand
tof 8 4 18
X 3
# @and
tof 17 14 18
# @and
tof 17 16 19
tof 18 0
tof 19 1
# @unand
tof 17 16 19
# @unand
tof 17 14 18
X 3
# @and
tof 8 4 18
# @unand
tof 18 3 17
# @unand
tof 8 4 18
X 3
# @and
tof 12 4 18
# @and
tof 18 3 17
# @unand
tof 12 4 18
# @and
tof 17 15 18
# @and
tof 17 2 19
tof 18 0
tof 19 1
# @unand
tof 17 2 19
# @unand
tof 17 15 18
# @and
tof 12 4 18
# @unand
tof 18 3 17
# @unand
tof 12 4 18
X 12
X 8
tof 16 2
# @unand
tof 13 2 16
tof 15 14
# @unand
tof 13 14 15
tof 2 14
tof 12 8
tof 13 8 12
tof 12 8
X 2
tof 2 14
X 14
X 12
tof 8 12
tof 8 14
# @and
tof 12 14 15
tof 8 15
tof 15 13
tof 8 15
# @unand
tof 12 14 15
tof 8 14
tof 8 12
X 12
X 14
tof 2 14
X 2
tof 11 12
tof 10 12
# @unand
tof 10 11 12
X 2
X 8
# @unand
tof 2 8 11
X 8
X 2
X 10
X 8
# @unand
tof 6 9 10
X 2
tof 2 10
X 2
X 10
tof 10 11
X 12
# @unand
tof 11 12 9
X 12
tof 10 11
X 10
X 2
tof 2 10
X 2
# @unand
tof 6 7 8
X 2
tof 2 8
X 2
X 8
tof 8 9
X 10
# @unand
tof 9 10 7
X 10
tof 8 9
X 8
X 2
tof 2 8
X 2
tof 5 6
X 5
END
