(* What is claimed about sequences that are listed pulse by pulse, on one qubit. It uses the Paulis and `indicator` of
   Claims.v, and `clash` and `integral` of NestedClaims.v. *)
From Coq Require Import Reals List QArith Qreals.
From QDD Require Import Claims NestedClaims.
Import ListNotations.
Open Scope R_scope.

(* A step is the length of a free interval, and the pulse after it. The pulse Id is none. *)
Definition step : Type := R * pauli.
Definition duration (steps : list step) : R := fold_right (fun s rest => fst s + rest) 0 steps.
Definition is_sequence (steps : list step) : Prop := Forall (fun s => 0 < fst s) steps /\ duration steps = 1.
Definition pulse_count (steps : list step) : nat := length (filter (fun s => fst (snd s) || snd (snd s))%bool steps).

(* The modulation of the letter l starts at 1, and changes sign at each pulse that anticommutes with l. *)
Fixpoint listed_modulation (steps : list step) (l : pauli) (start t : R) : R :=
  match steps with
  | [] => 0
  | (span, pulse) :: later =>
      indicator start (start + span) t + (if clash l pulse then -1 else 1) * listed_modulation later l (start + span) t
  end.

Definition listed_coefficient (steps : list step) (w : list pauli) : R :=
  @integral 1 (fun l => listed_modulation steps (fst l) 0) (map (fun l => (l, tt)) w) 1.

Definition cancels_to (steps : list step) (error : pauli) (n : nat) : Prop :=
  forall w, type w = error -> (length w <= n)%nat -> listed_coefficient steps w = 0.
Definition listed_order (steps : list step) (error : pauli) (n : nat) : Prop :=
  cancels_to steps error n /\ ~ cancels_to steps error (S n).
Definition has_orders (steps : list step) (x y z : nat) : Prop :=
  is_sequence steps /\ listed_order steps X x /\ listed_order steps Y y /\ listed_order steps Z z.

(* The pulses, with any closing one, multiply to the identity. *)
Definition fourteen_pulses_claim : Prop :=
  exists steps, pulse_count steps = 14%nat /\ type (map snd steps) = Id /\ has_orders steps 3 4 3.
Definition twenty_pulses_claim : Prop :=
  exists steps, pulse_count steps = 20%nat /\ type (map snd steps) = Id /\ has_orders steps 4 4 4.

(* For the files that `qddsym order --coq` writes. Each length is a polynomial over the denominator, at a root of
   `polynomial` within the radius of the centre. A polynomial is the list of its coefficients, the constant first. *)
Record exact_sequence : Type := {
  polynomial : list BinNums.Z; centre : Q; radius : Q; denominator : positive; listed : list (list BinNums.Z * pauli) }.

Definition value (p : list BinNums.Z) (x : R) : R := fold_right (fun c rest => IZR c + x * rest) 0 p.
Definition is_root (s : exact_sequence) (x : R) : Prop :=
  Rabs (x - Q2R (centre s)) <= Q2R (radius s) /\ value (polynomial s) x = 0.
Definition steps_at (s : exact_sequence) (x : R) : list step :=
  map (fun each => (value (fst each) x / IZR (Zpos (denominator s)), snd each)) (listed s).

Definition has_exact_orders (s : exact_sequence) (x y z : nat) : Prop :=
  (exists root, is_root s root) /\ forall root, is_root s root -> has_orders (steps_at s root) x y z.
