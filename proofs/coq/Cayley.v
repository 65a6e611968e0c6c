(* The Cayley transform C = (U - 1) / (U + 1) of a series U that starts with 1. *)
From QDD Require Export Series.

Section Cayley.
  Context {letter : Type}.
  Notation series := (series letter).

  Definition cayley (U C : series) : Prop := U = add unity (mul C (add U unity)).

  (* The part of C * (U + 1) that needs C only on shorter words. *)
  Definition from_shorter (U C : series) : series := mul C (fun v => U v - unity v).

  Lemma mul_successor U C w : mul C (add U unity) w = from_shorter U C w + 2 * C w.
  Proof.
    replace (C w) with (mul C unity w) by now rewrite mul_unity_r.
    unfold from_shorter, mul, add.
    rewrite <- cuts_scale, <- cuts_plus. apply cuts_ext. intros. ring.
  Qed.

  Variable U : series.
  Hypothesis starts_with_one : U [] = 1.

  Lemma from_shorter_ext C D w :
    (forall u, (length u < length w)%nat -> C u = D u) -> from_shorter U C w = from_shorter U D w.
  Proof.
    intros same. apply cuts_ext. intros u [|l v] <-; [rewrite starts_with_one; simpl; ring|].
    rewrite same; [reflexivity|]. rewrite app_length. simpl. lia.
  Qed.

  Fixpoint approximation (steps : nat) : series := fun w =>
    match steps with O => 0 | S fewer => (U w - unity w - from_shorter U (approximation fewer) w) / 2 end.

  Lemma approximation_stable i : forall j w,
    (length w < i)%nat -> (length w < j)%nat -> approximation i w = approximation j w.
  Proof.
    induction i as [|i IH]; intros [|j] w enough_i enough_j; try lia. simpl.
    rewrite (from_shorter_ext _ (approximation j)); [reflexivity|]. intros. apply IH; lia.
  Qed.

  Lemma cayley_exists : exists C, cayley U C.
  Proof.
    exists (fun w => approximation (S (length w)) w). unfold cayley. extensionality w. unfold add at 1.
    rewrite mul_successor, (from_shorter_ext _ (approximation (length w))); [simpl; field|].
    intros. apply approximation_stable; lia.
  Qed.

  Lemma successor_cancels D : (forall w, mul D (add U unity) w = 0) -> forall w, D w = 0.
  Proof.
    intros zero. induction w as [w IH] using length_induction. specialize (zero w).
    rewrite mul_successor, (from_shorter_ext D (fun _ => 0)) in zero by assumption.
    unfold from_shorter, mul in zero. rewrite cuts_zero in zero; [lra|]. intros. ring.
  Qed.

  Variable C : series.
  Hypothesis transform : cayley U C.

  Lemma cayley_at w : U w = unity w + mul C (add U unity) w.
  Proof. exact (equal_f transform w). Qed.

  Lemma cayley_empty : C [] = 0.
  Proof. pose proof (cayley_at []) as equation. unfold mul, add in equation. simpl in equation. nra. Qed.

  (* Each of U and C is a power series in the other, so a multiplicative property passes between their supports. *)
  Lemma supported_cayley Q : multiplicative Q -> supported Q U -> supported Q C.
  Proof.
    intros [empty closed] support w. induction w as [w IH] using length_induction. intros nonzero.
    destruct w as [|l w]; [assumption|]. destruct (Req_dec (U (l :: w)) 0) as [zero|]; [|auto].
    pose proof (cayley_at (l :: w)) as equation. rewrite mul_successor, zero in equation. simpl unity in equation.
    assert (rest : from_shorter U C (l :: w) <> 0) by lra.
    apply cuts_nonzero in rest as (u & v & cut & [later earlier]%nonzero_factors). rewrite <- cut in *.
    destruct v as [|m v]; simpl in earlier; [lra|]. apply closed.
    - apply IH; [rewrite app_length; simpl; lia|assumption].
    - apply support. lra.
  Qed.

  Lemma supported_by_cayley Q : multiplicative Q -> supported Q C -> supported Q U.
  Proof.
    intros [empty closed] support w. induction w as [w IH] using length_induction.
    destruct w as [|l w]; [auto|]. rewrite cayley_at. simpl unity. rewrite Rplus_0_l.
    intros (u & v & cut & [later earlier]%nonzero_factors)%cuts_nonzero. rewrite <- cut in *.
    apply closed; [auto|]. destruct v as [|m v]; [assumption|]. unfold add in earlier. simpl in earlier.
    apply IH; [|lra]. destruct u; [now destruct later; apply cayley_empty|]. rewrite app_length. simpl. lia.
  Qed.

  Lemma cayley_scaled k : cayley (scaled k U) (scaled k C).
  Proof.
    unfold cayley. rewrite (f_equal (scaled k) transform) at 1.
    now rewrite scaled_add, scaled_mul, scaled_add, scaled_unity.
  Qed.

  (* F' - F = C (F' + F), where F' is F followed by a copy of U. *)
  Lemma cayley_step k F : mul (scaled k U) F = add F (mul (scaled k C) (add (mul (scaled k U) F) F)).
  Proof.
    rewrite (f_equal (fun V => mul V F) (cayley_scaled k)) at 1.
    now rewrite mul_add_l, mul_assoc, mul_add_l, !mul_unity_l.
  Qed.

  (* Inverting U negates C. *)
  Lemma cayley_inverse k : mul (scaled k U) U = unity -> forall w, scaled k C w + C w = 0.
  Proof.
    intros inverse. apply (successor_cancels (add (scaled k C) C)). intros w.
    pose proof (equal_f (cayley_step k U) w) as stepped. rewrite inverse in stepped.
    replace (add unity U) with (add U unity) in stepped by (extensionality v; apply Rplus_comm).
    pose proof (cayley_at w). rewrite mul_add_l. unfold add at 1 in stepped. unfold add at 1. lra.
  Qed.
End Cayley.
