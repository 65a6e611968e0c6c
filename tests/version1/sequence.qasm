OPENQASM 3.0;
// qddsym-qasm 1
// Sequence: qdd:1,3
include "stdgates.inc";
qubit[1] q;
delay[73.223304703363119ns] q[0];
z q[0];
delay[73.223304703363119ns] q[0];
y q[0];
delay[176.77669529663688ns] q[0];
z q[0];
delay[176.77669529663688ns] q[0];
y q[0];
delay[176.77669529663688ns] q[0];
z q[0];
delay[176.77669529663688ns] q[0];
y q[0];
delay[73.223304703363119ns] q[0];
z q[0];
delay[73.223304703363119ns] q[0];
y q[0];
