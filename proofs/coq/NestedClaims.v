(* What is claimed about every nested Uhrig sequence. Read Claims.v first, and then this file. *)
From Coq Require Import Reals List Bool.
From Coquelicot Require Import Coquelicot.
From QDD Require Import Claims.
Import ListNotations.

(* A Pauli on n qubits, up to phase: one Pauli for each qubit. *)
Fixpoint paulis (n : nat) : Type := match n with O => unit | S m => (pauli * paulis m)%type end.

Fixpoint nothing {n} : paulis n := match n with O => tt | S m => (Id, nothing) end.

Fixpoint product {n} : paulis n -> paulis n -> paulis n :=
  match n with
  | O => fun _ _ => tt
  | S m => fun a b => (times (fst a) (fst b), product (snd a) (snd b))
  end.

Definition clash (a b : pauli) : bool := xorb (fst a && snd b) (snd a && fst b).

Fixpoint anticommute {n} : paulis n -> paulis n -> bool :=
  match n with
  | O => fun _ _ => false
  | S m => fun a b => xorb (clash (fst a) (fst b)) (anticommute (snd a) (snd b))
  end.

Definition type_of {n} (w : list (paulis n)) : paulis n := fold_right product nothing w.

(* A level is a pulse and an order. Lists of levels start with the outermost. *)
Definition level (n : nat) : Type := paulis n * nat.

Section Coefficients.
  Context {n : nat}.
  Open Scope R_scope.

  Definition alternation (flips : bool) (j : nat) : R := if flips then (-1) ^ j else 1.

  (* The modulation of the letter l, when these levels fill the time from a to b. *)
  Fixpoint nested_modulation (levels : list (level n)) (l : paulis n) (a b t : R) : R :=
    match levels with
    | [] => indicator a b t
    | (P, N) :: inner => sum_f_R0 (fun j => alternation (anticommute l P) j
        * nested_modulation inner l (a + (b - a) * uhrig N j) (a + (b - a) * uhrig N (S j)) t) N
    end.

  (* The time-ordered integral up to t. The head of the word is its latest letter. *)
  Fixpoint integral (f : paulis n -> R -> R) (w : list (paulis n)) (t : R) : R :=
    match w with
    | [] => 1
    | l :: earlier => RInt (fun s => f l s * integral f earlier s) 0 t
    end.

  Definition nested_coefficient (levels : list (level n)) (w : list (paulis n)) : R :=
    integral (fun l => nested_modulation levels l 0 1) w 1.
End Coefficients.

(* The rule. A cost is a length, or None for infinity. *)
Open Scope nat_scope.
Definition cost : Type := option nat.
Definition both (f : nat -> nat -> nat) (a b : cost) : cost :=
  match a, b with Some x, Some y => Some (f x y) | _, _ => None end.
Definition least (a b : cost) : cost :=
  match a, b with Some x, Some y => Some (Nat.min x y) | None, _ => b | _, None => a end.
Definition within (a : cost) (length : nat) : Prop := match a with Some x => x <= length | None => False end.

Fixpoint all_paulis (n : nat) : list (paulis n) :=
  match n with O => [tt] | S m => list_prod [Id; X; Y; Z] (all_paulis m) end.

Fixpoint is_nothing {n} : paulis n -> bool :=
  match n with O => fun _ => true | S m => fun a => negb (fst (fst a) || snd (fst a)) && is_nothing (snd a) end.

(* The same function, with each value computed once. *)
Fixpoint tabulate {n} : (paulis n -> cost) -> paulis n -> cost :=
  match n with
  | O => fun f => let value := f tt in fun _ => value
  | S m => fun f =>
      let part p := tabulate (fun rest => f (p, rest)) in
      let '(i, x, y, z) := (part Id, part X, part Y, part Z) in
      fun '((a, b), rest) => (if a then if b then y else x else if b then z else i) rest
  end.

Section Rule.
  Context {n : nat}.
  Let table : Type := paulis n -> cost.

  (* The least cost of a product of each type, if a factor of the type b costs m b. *)
  Definition cheapest (m : table) : table :=
    fold_right (fun b best => tabulate (fun c => least (best c) (both Nat.add (m b) (best (product c b)))))
      (fun c => if is_nothing c then Some 0 else None) (all_paulis n).

  (* The product of the pulses of the levels of odd order. Factors that commute with it have odd lengths. *)
  Fixpoint mirror (levels : list (level n)) : paulis n :=
    match levels with
    | [] => nothing
    | (P, N) :: inner => if Nat.odd N then product (mirror inner) P else mirror inner
    end.

  Definition all_odd (m : table) (rho : paulis n) :
    table := cheapest (fun b => if anticommute b rho then None else m b).

  Definition some_even (m : table) (rho : paulis n) : table :=
    let any := cheapest m in
    fun c => fold_right (fun b => least (if anticommute b rho then both Nat.add (m b) (any (product c b)) else None))
      None (all_paulis n).

  Definition with_parity (even : bool) : cost -> cost := option_map (fun x => if eqb (Nat.even x) even then x else S x).

  Fixpoint factor_costs (allowed : paulis n -> bool) (levels : list (level n)) : table :=
    match levels with
    | [] => fun c => if allowed c then Some 1 else None
    | (P, N) :: inner =>
        let m := factor_costs allowed inner in
        let odd := all_odd m (mirror inner) in
        let even := some_even m (mirror inner) in
        tabulate (fun c => with_parity (anticommute c (mirror levels))
          (least (both Nat.max (odd c) (Some (if anticommute c P then S N else 1))) (even c)))
    end.

  (* For each type, the length of the shortest word that may survive. *)
  Definition rule (allowed : paulis n -> bool) (levels : list (level n)) :
    table := cheapest (factor_costs allowed levels).
End Rule.

(* On any number of qubits, under any levels, a word in the allowed letters that is shorter than the rule says
   has the coefficient 0. *)
Definition nested_theorem_claim : Prop :=
  forall n (allowed : paulis n -> bool) (levels : list (level n)) (w : list (paulis n)),
    forallb allowed w = true -> ~ within (rule allowed levels (type_of w)) (length w) ->
    nested_coefficient levels w = 0%R.
