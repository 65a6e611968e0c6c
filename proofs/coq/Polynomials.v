(* Polynomials over the integers: arithmetic that is exact at a root, and enclosures over an interval. *)
From Coq Require Export QArith Qreals.
From Coq Require Import Qabs.
From QDD Require Export Sums ListedClaims.
Open Scope R_scope.

Notation poly := (list BinNums.Z).

Fixpoint sum (p q : poly) : poly :=
  match p, q with
  | [], _ => q
  | _, [] => p
  | a :: p', b :: q' => (a + b)%Z :: sum p' q'
  end.
Definition multiple (c : BinNums.Z) (p : poly) : poly := map (Z.mul c) p.

(* Without the zeros at its high end. *)
Fixpoint trimmed (p : poly) : poly :=
  match p with
  | [] => []
  | a :: rest => match a, trimmed rest with Z0, [] => [] | _, kept => a :: kept end
  end.
Definition is_zero (p : poly) : bool := match trimmed p with [] => true | _ => false end.

(* If f is monic, this lowers the degree below that of f. At a root of f it changes no value, whatever f is. *)
Definition reduced (f p : poly) : poly := trimmed (sum p (multiple (- nth (pred (length f)) p Z0) f)).
Definition product_modulo (f p q : poly) : poly :=
  fold_right (fun c rest => reduced f (sum (multiple c q) (Z0 :: rest))) [] p.

Section Values.
  Variable x : R.

  Lemma value_sum p : forall q, value (sum p q) x = value p x + value q x.
  Proof. induction p as [|a p IH]; intros [|b q]; simpl; rewrite ?IH, ?plus_IZR; ring. Qed.

  Lemma value_multiple c p : value (multiple c p) x = IZR c * value p x.
  Proof. induction p as [|a p IH]; simpl; rewrite ?IH, ?mult_IZR; ring. Qed.

  Lemma value_trimmed p : value (trimmed p) x = value p x.
  Proof. induction p as [|a p IH]; simpl; [reflexivity|]. rewrite <- IH. destruct a, (trimmed p); simpl; ring. Qed.

  Lemma value_zero p : is_zero p = true -> value p x = 0.
  Proof. unfold is_zero. rewrite <- value_trimmed. now destruct (trimmed p). Qed.

  Lemma value_product f p q : value f x = 0 -> value (product_modulo f p q) x = value p x * value q x.
  Proof.
    intros root. induction p as [|a p IH]; simpl; [ring|]. unfold reduced.
    rewrite value_trimmed, !value_sum, !value_multiple, root. simpl. rewrite IH. ring.
  Qed.
End Values.

Lemma value_continuous p : continuity (value p).
Proof.
  induction p as [|a p IH]; [now apply continuity_const|].
  apply (continuity_plus (fun _ => IZR a) (fun x => x * value p x)); [now apply continuity_const|].
  apply (continuity_mult (fun x => x)); [apply derivable_continuous, derivable_id|assumption].
Qed.

(* The value at the centre c, and a bound on how far it moves within the radius r. *)
Fixpoint enclosure (p : poly) (c r : Q) : Q * Q :=
  match p with
  | [] => (0, 0)%Q
  | a :: rest => let (v, d) := enclosure rest c r in (Qred (inject_Z a + c * v), Qred (r * Qabs v + (Qabs c + r) * d))
  end.
Definition surely_positive (c r : Q) (p : poly) : bool := let (v, d) := enclosure p c r in negb (Qle_bool v d).
Definition surely_nonzero (c r : Q) (p : poly) : bool := surely_positive c r p || surely_positive c r (multiple (-1) p).
Definition changes_sign (c r : Q) (p : poly) : bool :=
  Qle_bool 0 r && Qle_bool (fst (enclosure p (c - r) 0) * fst (enclosure p (c + r) 0)) 0.

Lemma Q2R_reduced q : Q2R (Qred q) = Q2R q.
Proof. apply Qeq_eqR, Qred_correct. Qed.

Lemma Q2R_absolute q : Q2R (Qabs q) = Rabs (Q2R q).
Proof.
  apply Qabs_case; intros sign%Qle_Rle; rewrite RMicromega.Q2R_0 in sign; rewrite ?Q2R_opp;
    [rewrite Rabs_pos_eq|rewrite Rabs_left1]; lra.
Qed.

Lemma enclosure_centre p c r : Q2R (fst (enclosure p c r)) = value p (Q2R c).
Proof.
  induction p as [|a p IH]; cbn [enclosure]; [apply RMicromega.Q2R_0|]. destruct (enclosure p c r). cbn [fst] in *.
  rewrite Q2R_reduced, Q2R_plus, Q2R_mult, IH. unfold Q2R at 1. simpl. field.
Qed.

Lemma enclosure_radius p c r x :
  Rabs (x - Q2R c) <= Q2R r -> Rabs (value p x - value p (Q2R c)) <= Q2R (snd (enclosure p c r)).
Proof.
  intros near. induction p as [|a p IH]; cbn [enclosure].
  - simpl. rewrite RMicromega.Q2R_0, Rminus_0_r, Rabs_R0. lra.
  - pose proof (enclosure_centre p c r) as middle. destruct (enclosure p c r) as [v d]. cbn [fst snd] in *.
    rewrite Q2R_reduced, Q2R_plus, !Q2R_mult, Q2R_plus, !Q2R_absolute, middle.
    replace (value (a :: p) x - value (a :: p) (Q2R c))
      with ((x - Q2R c) * value p (Q2R c) + (Q2R c + (x - Q2R c)) * (value p x - value p (Q2R c))) by (simpl; ring).
    eapply Rle_trans; [apply Rabs_triang|]. rewrite !Rabs_mult.
    pose proof (Rabs_triang (Q2R c) (x - Q2R c)).
    apply Rplus_le_compat; apply Rmult_le_compat; try apply Rabs_pos; lra.
Qed.

Lemma surely_positive_sound c r p x : Rabs (x - Q2R c) <= Q2R r -> surely_positive c r p = true -> 0 < value p x.
Proof.
  intros near. pose proof (enclosure_radius p c r x near) as moved. rewrite <- (enclosure_centre p c r) in moved.
  unfold surely_positive. destruct (enclosure p c r) as [v d]. cbn [fst snd] in moved. intros above%negb_true_iff.
  assert (Q2R d < Q2R v) by (apply Qlt_Rlt, Qnot_le_lt; rewrite <- Qle_bool_iff; congruence).
  revert moved. unfold Rabs. destruct Rcase_abs; lra.
Qed.

Lemma surely_nonzero_sound c r p x : Rabs (x - Q2R c) <= Q2R r -> surely_nonzero c r p = true -> value p x <> 0.
Proof.
  intros near [sure|sure]%orb_true_iff; apply (surely_positive_sound _ _ _ x near) in sure;
    rewrite ?value_multiple in sure; lra.
Qed.

(* By the intermediate value theorem. *)
Lemma changes_sign_sound c r p : changes_sign c r p = true -> exists x, Rabs (x - Q2R c) <= Q2R r /\ value p x = 0.
Proof.
  intros [wide%Qle_bool_iff%Qle_Rle opposite%Qle_bool_iff%Qle_Rle]%andb_true_iff.
  rewrite RMicromega.Q2R_0 in *. rewrite Q2R_mult, !enclosure_centre, Q2R_minus, Q2R_plus in opposite.
  destruct (IVT_cor (value p) (Q2R c - Q2R r) (Q2R c + Q2R r)) as (x & inside & root);
    [apply value_continuous|lra|assumption|].
  exists x. split; [apply Rabs_le; lra|assumption].
Qed.
