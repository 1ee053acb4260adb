OPENQASM 2.0;
include "qelib1.inc";
// @revcomp-begin
// @revcomp {"cleaned": ["in_shell"], "decoder": "cover", "optimize": "toffoli", "params": {"ell": 1, "m": 2, "n": 1, "p": 2, "padding": "paper", "points": [0, 1], "sigma": 0}, "part": "indexer", "roots": null, "stages": {"algebraic_roots": "root finding", "basis_ratios": "evaluation", "berlekamp_massey": "Berlekamp-Massey", "canonical_list": "duplicates and sorting", "chien_forney": "Chien and Forney", "combined": "Pade", "entry_at": "match", "erasure_decoding": "erasure decoding", "error_of": "re-encoding", "in_shell": "shell filter", "interpolant": "interpolation", "locate": "match", "masked": "output", "popular_ratios": "root finding", "ratio_interpolant": "interpolation", "received_word": "received word", "scanned_roots": "root finding", "translated": "translation"}}
qreg err[2];
qreg syn[1];
qreg idx[1];
qreg hit[1];
qreg anc[15];
x anc[0];
cx anc[0],anc[1];
x syn[0];
cx syn[0],anc[3];
x syn[0];
x anc[3];
cx anc[3],anc[4];
x anc[5];
ccx anc[4],anc[5],anc[2]; // @and
x anc[5];
cx anc[3],anc[4];
x anc[3];
x syn[0];
cx syn[0],anc[3];
x syn[0];
ccx anc[1],anc[2],anc[3]; // @and
x syn[0];
cx syn[0],anc[5];
x syn[0];
x anc[5];
cx anc[5],anc[6];
x anc[7];
ccx anc[6],anc[7],anc[4]; // @and
x anc[7];
cx anc[5],anc[6];
x anc[5];
x syn[0];
cx syn[0],anc[5];
x syn[0];
ccx anc[1],anc[4],anc[5]; // @and
x anc[3];
x anc[5];
x syn[0];
x anc[3];
ccx syn[0],anc[3],anc[6]; // @and
x anc[3];
x syn[0];
ccx anc[5],anc[6],anc[7]; // @and
cx anc[5],anc[7];
cx anc[6],anc[7];
x syn[0];
cx syn[0],anc[9];
x anc[9];
x anc[7];
cx anc[3],anc[7];
cx anc[3],anc[9];
ccx anc[7],anc[9],anc[10]; // @and
cx anc[3],anc[10];
cx anc[10],anc[8];
cx anc[3],anc[10];
ccx anc[7],anc[9],anc[10]; // @unand
cx anc[3],anc[9];
cx anc[3],anc[7];
x anc[7];
x anc[9];
cx syn[0],anc[9];
x syn[0];
cx anc[7],anc[3];
ccx anc[8],anc[3],anc[7];
cx anc[7],anc[3];
cx syn[0],anc[9];
ccx anc[8],anc[9],anc[10]; // @and
cx anc[10],anc[9];
ccx anc[8],syn[0],anc[11]; // @and
cx anc[11],syn[0];
x anc[3];
x anc[7];
cx err[1],anc[11];
x anc[11];
cx err[0],anc[9];
x anc[9];
ccx anc[3],anc[11],anc[13]; // @and
ccx anc[13],anc[9],anc[12]; // @and
ccx anc[3],anc[11],anc[13]; // @unand
x anc[9];
cx err[0],anc[9];
x anc[11];
cx err[1],anc[11];
cx err[1],syn[0];
x syn[0];
cx err[0],anc[10];
x anc[10];
ccx anc[7],syn[0],anc[14]; // @and
ccx anc[14],anc[10],anc[13]; // @and
ccx anc[7],syn[0],anc[14]; // @unand
x anc[10];
cx err[0],anc[10];
x syn[0];
cx err[1],syn[0];
cx anc[13],anc[12];
cx anc[13],idx[0];
cx anc[12],hit[0];
cx anc[13],anc[12];
cx err[1],syn[0];
x syn[0];
cx err[0],anc[10];
x anc[10];
ccx anc[7],syn[0],anc[14]; // @and
ccx anc[14],anc[10],anc[13]; // @unand
ccx anc[7],syn[0],anc[14]; // @unand
x anc[10];
cx err[0],anc[10];
x syn[0];
cx err[1],syn[0];
cx err[1],anc[11];
x anc[11];
cx err[0],anc[9];
x anc[9];
ccx anc[3],anc[11],anc[13]; // @and
ccx anc[13],anc[9],anc[12]; // @unand
ccx anc[3],anc[11],anc[13]; // @unand
x anc[9];
cx err[0],anc[9];
x anc[11];
cx err[1],anc[11];
x idx[0];
ccx anc[3],hit[0],anc[13]; // @and
ccx anc[13],idx[0],anc[12]; // @and
ccx anc[3],hit[0],anc[13]; // @unand
x idx[0];
ccx anc[12],anc[9],anc[13]; // @and
ccx anc[12],anc[11],anc[14]; // @and
cx anc[13],err[0];
cx anc[14],err[1];
ccx anc[12],anc[11],anc[14]; // @unand
ccx anc[12],anc[9],anc[13]; // @unand
x idx[0];
ccx anc[3],hit[0],anc[13]; // @and
ccx anc[13],idx[0],anc[12]; // @unand
ccx anc[3],hit[0],anc[13]; // @unand
x idx[0];
ccx anc[7],hit[0],anc[13]; // @and
ccx anc[13],idx[0],anc[12]; // @and
ccx anc[7],hit[0],anc[13]; // @unand
ccx anc[12],anc[10],anc[13]; // @and
ccx anc[12],syn[0],anc[14]; // @and
cx anc[13],err[0];
cx anc[14],err[1];
ccx anc[12],syn[0],anc[14]; // @unand
ccx anc[12],anc[10],anc[13]; // @unand
ccx anc[7],hit[0],anc[13]; // @and
ccx anc[13],idx[0],anc[12]; // @unand
ccx anc[7],hit[0],anc[13]; // @unand
x anc[7];
x anc[3];
cx anc[11],syn[0];
ccx anc[8],syn[0],anc[11]; // @unand
cx anc[10],anc[9];
ccx anc[8],anc[9],anc[10]; // @unand
cx syn[0],anc[9];
cx anc[7],anc[3];
ccx anc[8],anc[3],anc[7];
cx anc[7],anc[3];
x syn[0];
cx syn[0],anc[9];
x anc[9];
x anc[7];
cx anc[3],anc[7];
cx anc[3],anc[9];
ccx anc[7],anc[9],anc[10]; // @and
cx anc[3],anc[10];
cx anc[10],anc[8];
cx anc[3],anc[10];
ccx anc[7],anc[9],anc[10]; // @unand
cx anc[3],anc[9];
cx anc[3],anc[7];
x anc[7];
x anc[9];
cx syn[0],anc[9];
x syn[0];
cx anc[6],anc[7];
cx anc[5],anc[7];
ccx anc[5],anc[6],anc[7]; // @unand
x syn[0];
x anc[3];
ccx syn[0],anc[3],anc[6]; // @unand
x anc[3];
x syn[0];
x anc[5];
x anc[3];
ccx anc[1],anc[4],anc[5]; // @unand
x syn[0];
cx syn[0],anc[5];
x syn[0];
x anc[5];
cx anc[5],anc[6];
x anc[7];
ccx anc[6],anc[7],anc[4]; // @unand
x anc[7];
cx anc[5],anc[6];
x anc[5];
x syn[0];
cx syn[0],anc[5];
x syn[0];
ccx anc[1],anc[2],anc[3]; // @unand
x syn[0];
cx syn[0],anc[3];
x syn[0];
x anc[3];
cx anc[3],anc[4];
x anc[5];
ccx anc[4],anc[5],anc[2]; // @unand
x anc[5];
cx anc[3],anc[4];
x anc[3];
x syn[0];
cx syn[0],anc[3];
x syn[0];
cx anc[0],anc[1];
x anc[0];
// @revcomp-end
