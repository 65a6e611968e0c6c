(* The sequences short:3 and short:4, as `qddsym order --coq` writes them. *)
From QDD Require Export Listed.

Definition short_3 : exact_sequence := {|
  polynomial := [6596; 0; -428; 0; 1]%Z;
  centre := (17185291405 # 4294967296)%Q;
  radius := (1 # 1073741824)%Q;
  denominator := 4480;
  listed := [
    ([132; 0; 2]%Z, X);
    ([264; 0; 4]%Z, X);
    ([132; 0; 2]%Z, Z);
    ([758; -140; 3]%Z, X);
    ([-98; 140; 7]%Z, X);
    ([98; 140; -7]%Z, X);
    ([954; -140; -11]%Z, Y);
    ([954; -140; -11]%Z, X);
    ([98; 140; -7]%Z, X);
    ([-98; 140; 7]%Z, X);
    ([758; -140; 3]%Z, Z);
    ([132; 0; 2]%Z, X);
    ([264; 0; 4]%Z, X);
    ([132; 0; 2]%Z, Y)]
|}.

Theorem short_3_orders : has_exact_orders short_3 3 4 3.
Proof. apply (check_is_sound [X; Id; Id; Id] [Y; Id; Id; Id; Id] [Z; Id; Id; Id]). vm_cast_no_check (eq_refl true). Qed.

Definition short_4 : exact_sequence := {|
  polynomial := [-1; 6; -5; -2; 1]%Z;
  centre := (1750804131 # 8589934592)%Q;
  radius := (1 # 4294967296)%Q;
  denominator := 48;
  listed := [
    ([-1; 10; 3; -2]%Z, X);
    ([-2; 20; 6; -4]%Z, X);
    ([-1; 10; 3; -2]%Z, Z);
    ([0; 3]%Z, X);
    ([-2; 20; 6; -4]%Z, X);
    ([5; -5; -3; 1]%Z, X);
    ([8; -20; -6; 4]%Z, X);
    ([1; 2; 3; -1]%Z, Z);
    ([5; -17; -6; 4]%Z, X);
    ([8; -20; -6; 4]%Z, X);
    ([6; -6]%Z, X);
    ([8; -20; -6; 4]%Z, X);
    ([5; -17; -6; 4]%Z, Z);
    ([1; 2; 3; -1]%Z, X);
    ([8; -20; -6; 4]%Z, X);
    ([5; -5; -3; 1]%Z, X);
    ([-2; 20; 6; -4]%Z, X);
    ([0; 3]%Z, Z);
    ([-1; 10; 3; -2]%Z, X);
    ([-2; 20; 6; -4]%Z, X);
    ([-1; 10; 3; -2]%Z, Id)]
|}.

Theorem short_4_orders : has_exact_orders short_4 4 4 4.
Proof. apply (check_is_sound [X; Id; Id; Id; Id] [Y; Id; Id; Id; Id] [Z; Id; Id; Id; Id]). vm_cast_no_check (eq_refl true). Qed.
