OPENQASM 3.0;
// qddsym-qasm 2
// Sequence: sequence
include "stdgates.inc";
qubit[1] q;
gate r(theta, phi) a { U(theta, phi - pi/2, pi/2 - phi) a; }
delay[10ns] q[0];
r(pi/2, pi/6)[4ns] q[0];
delay[20ns] q[0];
z[8ns] q[0];
delay[30ns] q[0];
rz(pi/4) q[0];
delay[10ns] q[0];
