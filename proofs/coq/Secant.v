(* The even central differences of the secant are not zero, since all the forward differences of the tangent are
   positive. *)
From QDD Require Export Sums.

Section ForwardDifferences.
  Variables h low : R.
  Hypothesis step_positive : 0 < h.

  Definition forward (f : R -> R) : R -> R := fun x => f (x + h) - f x.

  (* f and its first n differences are positive wherever they need f only from low to high. *)
  Fixpoint rising (n : nat) (high : R) (f : R -> R) : Prop :=
    (forall x, low <= x <= high -> 0 < f x) /\ match n with O => True | S m => rising m (high - h) (forward f) end.

  Lemma rising_positive n high f : rising n high f -> forall x, low <= x <= high -> 0 < f x.
  Proof. destruct n; now intros []. Qed.

  (* This covers a shift by one step, a smaller range, a constant factor, and an added constant. *)
  Lemma rising_changed n : forall high lower f g shift factor offset,
    rising n high f -> 0 <= shift -> lower + shift <= high -> 0 < factor -> 0 <= offset ->
    (forall x, low <= x <= lower -> g x = offset + factor * f (x + shift)) -> rising n lower g.
  Proof.
    induction n as [|n IH]; intros high lower f g shift factor offset [positive more] forwards room scale raised same;
      (split; [intros x range; rewrite same by assumption; specialize (positive (x + shift) ltac:(lra)); nra|]);
        [easy|].
    apply (IH (high - h) _ (forward f) _ shift factor 0); try assumption; try lra.
    intros x range. unfold forward. rewrite !same by lra. replace (x + h + shift) with (x + shift + h) by ring. ring.
  Qed.

  Lemma rising_fewer n : forall high f, rising (S n) high f -> rising n high f.
  Proof. induction n as [|n IH]; intros high f [positive more]; split; auto. Qed.

  Lemma rising_shifted n high f shift :
    0 <= shift <= h -> rising n high f -> rising n (high - h) (fun x => f (x + shift)).
  Proof.
    intros range is_rising. apply (rising_changed n high _ f _ shift 1 0); try assumption; try lra. intros. ring.
  Qed.

  Lemma rising_plus n : forall high f g sum,
    rising n high f -> rising n high g -> (forall x, sum x = f x + g x) -> rising n high sum.
  Proof.
    induction n as [|n IH]; intros high f g sum [f_positive f_more] [g_positive g_more] same;
      (split; [intros x range; rewrite same; apply Rplus_lt_0_compat; auto|]); [easy|].
    apply (IH _ _ _ _ f_more g_more). intros. unfold forward. rewrite !same. ring.
  Qed.

  (* Leibniz's rule for differences. *)
  Lemma rising_times n : forall high f g, rising n high f -> rising n high g -> rising n high (fun x => f x * g x).
  Proof.
    induction n as [|n IH]; intros high f g f_rising g_rising;
      (split; [intros x range; apply Rmult_lt_0_compat; eapply rising_positive; eassumption|]); [easy|].
    apply (rising_plus n _ (fun x => forward f x * g (x + h)) (fun x => f (x + 0) * forward g x)).
    - apply IH; [apply f_rising|apply rising_shifted, rising_fewer; [lra|assumption]].
    - apply IH; [apply rising_shifted, rising_fewer; [lra|assumption]|apply g_rising].
    - intros. unfold forward. rewrite Rplus_0_r. ring.
  Qed.

  (* tan (x + h) - tan x = tan h (1 + tan x tan (x + h)) *)
  Lemma tangent_rising high n : 0 < low -> high < PI / 2 -> h < PI / 2 -> rising n high tan.
  Proof.
    intros above below acute.
    induction n as [|n IH]; (split; [intros x range; apply tan_gt_0; lra|]); [easy|].
    apply (rising_changed n (high - h) _ (fun x => tan (x + 0) * tan (x + h)) _ 0 (tan h) (tan h)); try lra.
    - apply rising_times; apply rising_shifted; (assumption || lra).
    - now apply tan_gt_0.
    - now apply Rlt_le, tan_gt_0.
    - intros x range. rewrite !Rplus_0_r. unfold forward, tan.
      assert (0 < cos x /\ 0 < cos h /\ 0 < cos (x + h)) as (? & ? & ?) by (repeat split; apply cos_gt_0; lra).
      assert (sine : sin h = sin (x + h) * cos x - cos (x + h) * sin x) by (rewrite <- sin_minus; f_equal; ring).
      assert (cosine : cos h = cos (x + h) * cos x + sin (x + h) * sin x) by (rewrite <- cos_minus; f_equal; ring).
      rewrite sine. rewrite cosine in *. field. lra.
  Qed.
End ForwardDifferences.

(* The m-th power of the second central difference, times (-1/4)^m, at the whole number q. Applied to q |-> cos (2 q x),
   it multiplies by sin x to the power 2m. *)
Fixpoint central (m : nat) (F : Z -> R) (q : Z) : R :=
  match m with
  | O => F q
  | S fewer => - / 4 * (central fewer F (q + 1) - 2 * central fewer F q + central fewer F (q - 1))
  end.

Lemma central_linear m a b F G H : forall q,
  (forall r, (Z.abs (r - q) <= Z.of_nat m)%Z -> H r = a * F r + b * G r) ->
    central m H q = a * central m F q + b * central m G q.
Proof.
  induction m as [|m IH]; intros q same; [apply same; lia|].
  simpl. rewrite !IH by (intros; apply same; lia). ring.
Qed.

Lemma central_reflected m F : forall q, central m (fun r => F (- r)%Z) q = central m F (- q).
Proof.
  induction m as [|m IH]; intros q; [reflexivity|]. simpl. rewrite !IH.
  replace (- (q + 1))%Z with (- q - 1)%Z by ring. replace (- (q - 1))%Z with (- q + 1)%Z by ring. ring.
Qed.

Lemma central_cos m x : forall q, central m (fun r => cos (2 * IZR r * x)) q = sin x ^ (2 * m) * cos (2 * IZR q * x).
Proof.
  induction m as [|m IH]; intros q; [simpl; ring|]. cbn [central]. rewrite !IH, plus_IZR, minus_IZR.
  replace (2 * (IZR q + 1) * x) with (2 * IZR q * x + 2 * x) by ring.
  replace (2 * (IZR q - 1) * x) with (2 * IZR q * x - 2 * x) by ring.
  replace (2 * S m)%nat with (2 + 2 * m)%nat by lia. rewrite cos_plus, cos_minus, cos_2a_sin, pow_add. field.
Qed.

Lemma central_forward h f start m : forall q,
  central m (fun r => f (start + IZR r * h)) q = (- / 4) ^ m * Nat.iter (2 * m) (forward h) f (start + (IZR q - INR m)
    * h).
Proof.
  induction m as [|m IH]; intros q; [simpl; now rewrite Rminus_0_r, Rmult_1_l|].
  cbn [central]. rewrite !IH, plus_IZR, minus_IZR, S_INR. replace (2 * S m)%nat with (S (S (2 * m))) by lia.
  cbn [Nat.iter nat_rect pow]. fold (Nat.iter (2 * m) (forward h) f). generalize (Nat.iter (2 * m) (forward h) f).
  intros g.
  set (x := start + (IZR q - (INR m + 1)) * h).
  replace (start + (IZR q + 1 - INR m) * h) with (x + h + h) by (unfold x; ring).
  replace (start + (IZR q - INR m) * h) with (x + h) by (unfold x; ring).
  replace (start + (IZR q - 1 - INR m) * h) with x by (unfold x; ring). unfold forward. ring.
Qed.

Lemma rising_iterated h low n : forall rest high f,
  rising h low (n + rest) high f -> rising h low rest (high - INR n * h) (Nat.iter n (forward h) f).
Proof.
  induction n as [|n IH]; intros rest high f is_rising; [simpl; now rewrite Rmult_0_l, Rminus_0_r|].
  rewrite Nat.add_succ_comm in is_rising. apply IH in is_rising as [_ more].
  now replace (high - INR (S n) * h) with (high - INR n * h - h) by (rewrite S_INR; ring).
Qed.

Lemma secant_by_tangents x :
  - (PI / 2) < x < PI / 2 -> / cos x = / 2 * tan (PI / 4 + x / 2) + / 2 * tan (PI / 4 - x / 2).
Proof.
  intros range. set (a := PI / 4 + x / 2). assert (0 < cos a) by (apply cos_gt_0; unfold a; lra).
  assert (0 < sin a) by (apply sin_gt_0; unfold a; lra).
  replace (PI / 4 - x / 2) with (PI / 2 - a) by (unfold a; field).
  rewrite cos_sin. replace (PI / 2 + x) with (2 * a) by (unfold a; field).
  unfold tan. rewrite sin_shift, cos_shift, sin_2a, <- (Rmult_1_l (/ (2 * sin a * cos a))), <- (sin2_cos2 a) at 1.
  unfold Rsqr. field. lra.
Qed.

Theorem central_secant_nonzero m d : 0 < d < PI -> INR m * d < PI / 2 -> central m (fun q => / cos (IZR q * d)) 0 <> 0.
Proof.
  intros step narrow. set (tangent := fun q => tan (PI / 4 + IZR q * (d / 2))).
  rewrite (central_linear m (/ 2) (/ 2) tangent (fun q => tangent (- q)%Z)), central_reflected.
  - enough (central m tangent 0 <> 0) by (simpl Z.opp; lra). unfold tangent. rewrite central_forward.
    apply nonzero_product; [apply pow_nonzero; lra|]. apply Rgt_not_eq.
    pose proof (tangent_rising (d / 2) (PI / 4 - INR m * d / 2) ltac:(lra) (PI / 4 + INR m * d / 2) (2 * m + 0)) as
      is_rising.
    apply rising_iterated in is_rising; try lra. apply is_rising. rewrite mult_INR. simpl (INR 2). lra.
  - intros q near. unfold tangent. rewrite opp_IZR, secant_by_tangents; [do 3 f_equal; field|].
    assert (- INR m <= IZR q <= INR m) by (rewrite INR_IZR_INZ, <- opp_IZR; split; apply IZR_le; lia). nra.
Qed.
