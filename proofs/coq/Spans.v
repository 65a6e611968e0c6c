(* Linear combinations of the first n functions of a family: trigonometric and ordinary polynomials. *)
From QDD Require Export Sums.

Inductive span (basis : nat -> R -> R) (n : nat) : (R -> R) -> Prop :=
| span_zero : span basis n (fun _ => 0)
| span_more c q f : (q < n)%nat -> span basis n f -> span basis n (fun x => c * basis q x + f x).

Section Spans.
  Context {basis : nat -> R -> R}.

  Lemma span_ext n f g : span basis n f -> (forall x, g x = f x) -> span basis n g.
  Proof. intros member same. now replace g with f by (extensionality x; auto). Qed.

  Lemma span_basis n q : (q < n)%nat -> span basis n (basis q).
  Proof. intros below. eapply span_ext; [apply (span_more _ _ 1 q _ below (span_zero _ _))|]. intros. simpl. ring. Qed.

  Lemma span_linear n a b f g h :
    span basis n f -> span basis n g -> (forall x, h x = a * f x + b * g x) -> span basis n h.
  Proof.
    intros first second same. eapply span_ext; [|exact same]. clear same.
    induction first as [|c q f below _ IH].
    - induction second as [|c q g below _ IH].
      + eapply span_ext; [apply span_zero|]. intros. simpl. ring.
      + eapply span_ext; [apply (span_more _ _ (b * c) q _ below IH)|]. intros. simpl. ring.
    - eapply span_ext; [apply (span_more _ _ (a * c) q _ below IH)|]. intros. simpl. ring.
  Qed.

  Lemma span_multiple n a f h : span basis n f -> (forall x, h x = a * f x) -> span basis n h.
  Proof. intros member same. apply (span_linear n a 0 f f); try assumption. intros. rewrite same. ring. Qed.

  Lemma span_weaken n m f : span basis n f -> (n <= m)%nat -> span basis m f.
  Proof. intros member more. induction member; constructor; [lia|assumption]. Qed.
End Spans.

(* A linear map sends a span into another if it does so with the basis. *)
Lemma span_map (T : (R -> R) -> R -> R) basis other n m f :
  (forall a b g h x, T (fun y => a * g y + b * h y) x = a * T g x + b * T h x) ->
  (forall q, (q < n)%nat -> span other m (T (basis q))) -> span basis n f -> span other m (T f).
Proof.
  intros linear images member. induction member as [|c q f below _ IH].
  - eapply span_ext; [apply span_zero|]. intros x. simpl.
    replace (fun _ : R => 0) with (fun y : R => 0 * y + 0 * y) by (extensionality y; ring).
    rewrite (linear 0 0 (fun y => y) (fun y => y)). ring.
  - apply (span_linear m c 1 _ _ _ (images q below) IH). intros x. rewrite <- linear.
    f_equal. extensionality y. ring.
Qed.

(* Sine polynomials (true) and cosine polynomials (false) whose frequencies are below n. *)
Definition wave (sine : bool) (q : nat) (x : R) : R := if sine then sin (INR q * x) else cos (INR q * x).
Definition trig (sine : bool) : nat -> (R -> R) -> Prop := span (wave sine).

Lemma trig_constant c n : trig false (S n) (fun _ => c).
Proof.
  apply (span_multiple _ c (wave false 0)); [apply span_basis; lia|]. intros x. simpl. rewrite Rmult_0_l, cos_0. ring.
Qed.

Lemma neighbour_frequencies sine q x :
  wave sine (S (S q)) x = (if sine then sin else cos) (INR (S q) * x + x)
  /\ wave sine q x = (if sine then sin else cos) (INR (S q) * x - x).
Proof. unfold wave. rewrite !S_INR. destruct sine; split; f_equal; ring. Qed.

(* A factor sin x or cos x raises the degree by one, by the product-to-sum rules. *)
Lemma trig_times_wave (first sine : bool) n f :
  trig sine n f -> trig (xorb first sine) (S n) (fun x => (if first then sin x else cos x) * f x).
Proof.
  apply (span_map (fun f x => (if first then sin x else cos x) * f x)); [intros; ring|]. intros [|q] below.
  - apply (span_multiple _ (if sine then 0 else 1) (wave (xorb first sine) 1)); [apply span_basis; lia|].
    intros x. destruct first, sine; simpl; rewrite Rmult_0_l, ?Rmult_1_l, ?sin_0, ?cos_0; ring.
  - apply (span_linear _ (if first && sine then - / 2 else / 2) (if first && negb sine then - / 2 else / 2)
      (wave (xorb first sine) (S (S q))) (wave (xorb first sine) q)); try (apply span_basis; lia).
    intros x. destruct (neighbour_frequencies (xorb first sine) q x) as [-> ->]. unfold wave.
    destruct first, sine; cbn [xorb andb negb]; rewrite ?sin_plus, ?sin_minus, ?cos_plus, ?cos_minus; field.
Qed.

Lemma trig_times_cos sine n f : trig sine n f -> trig sine (S n) (fun x => cos x * f x).
Proof. intros member%(trig_times_wave false). now rewrite xorb_false_l in member. Qed.

Lemma trig_times_sin sine n f : trig sine n f -> trig (negb sine) (S n) (fun x => sin x * f x).
Proof. intros member%(trig_times_wave true). now rewrite xorb_true_l in member. Qed.

Lemma trig_times_sin_power k sine n f :
  trig sine n f -> trig (xorb (Nat.odd k) sine) (k + n) (fun x => sin x ^ k * f x).
Proof.
  intros member. induction k as [|k IH].
  - rewrite xorb_false_l. eapply span_ext; [exact member|]. intros. simpl. ring.
  - rewrite Nat.odd_succ, <- Nat.negb_odd, <- negb_xorb_l.
    eapply span_ext; [apply trig_times_sin, IH|]. intros. simpl. ring.
Qed.

(* Polynomials of a degree below n. *)
Definition polynomial : nat -> (R -> R) -> Prop := span (fun q x => x ^ q).

Lemma polynomial_times_linear n a p : polynomial n p -> polynomial (S n) (fun x => (x - a) * p x).
Proof.
  apply (span_map (fun f x => (x - a) * f x)); [intros; ring|]. intros q below.
  apply (span_linear _ 1 (- a) (fun x => x ^ S q) (fun x => x ^ q));
    try (apply (@span_basis (fun q x => x ^ q)); lia). intros. simpl. ring.
Qed.
