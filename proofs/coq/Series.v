(* Formal series in letters that do not commute. A series gives each word its coefficient. *)
From QDD Require Export Sums.

Section Series.
  Context {letter : Type}.
  Notation word := (list letter).
  Definition series : Type := word -> R.

  (* The sum of f u v over the cuts w = u ++ v. *)
  Fixpoint cuts (f : word -> word -> R) (w : word) : R :=
    match w with
    | [] => f [] []
    | l :: rest => f [] w + cuts (fun u v => f (l :: u) v) rest
    end.

  Lemma cuts_ext w : forall f g, (forall u v, u ++ v = w -> f u v = g u v) -> cuts f w = cuts g w.
  Proof.
    induction w as [|l w IH]; intros f g same; simpl; [now apply same|].
    f_equal; [now apply same|]. apply IH. intros u v <-. now apply same.
  Qed.

  Lemma cuts_plus w : forall f g, cuts (fun u v => f u v + g u v) w = cuts f w + cuts g w.
  Proof. induction w as [|l w IH]; intros f g; simpl; [|rewrite IH]; ring. Qed.

  Lemma cuts_scale c w : forall f, cuts (fun u v => c * f u v) w = c * cuts f w.
  Proof. induction w as [|l w IH]; intros f; simpl; [|rewrite IH]; ring. Qed.

  Lemma cuts_zero f w : (forall u v, u ++ v = w -> f u v = 0) -> cuts f w = 0.
  Proof.
    intros zero. rewrite (cuts_ext w f (fun u v => 0 * f u v)), cuts_scale; [ring|]. intros. rewrite zero; auto; ring.
  Qed.

  Lemma cuts_nonzero f w : cuts f w <> 0 -> exists u v, u ++ v = w /\ f u v <> 0.
  Proof. intros nonzero. apply NNPP. intros none. apply nonzero, cuts_zero. intros u v cut. apply NNPP. eauto 6. Qed.

  Lemma cuts_single p q : forall f,
    (forall u v, u ++ v = p ++ q -> length u <> length p -> f u v = 0) -> cuts f (p ++ q) = f p q.
  Proof.
    induction p as [|l p IH]; intros f zero; simpl.
    - destruct q as [|l q]; simpl; [reflexivity|]. rewrite cuts_zero; [ring|]. intros u v <-. now apply zero.
    - rewrite zero, IH; [ring| |reflexivity|discriminate]. intros u v cut other. apply zero; simpl; congruence.
  Qed.

  Lemma cuts_total n w (f : nat -> word -> word -> R) :
    total n (fun j => cuts (f j) w) = cuts (fun u v => total n (fun j => f j u v)) w.
  Proof. induction n as [|n IH]; simpl; [symmetry; now apply cuts_zero|]. now rewrite IH, cuts_plus. Qed.

  Lemma cuts_by_length w : forall g,
    cuts (fun u v => g (length u) (length v)) w = total (S (length w)) (fun i => g i (length w - i)%nat).
  Proof.
    induction w as [|l w IH]; intros g; [simpl; ring|].
    rewrite total_shift. cbn [cuts length]. now rewrite (IH (fun i => g (S i))).
  Qed.

  Lemma length_induction (P : word -> Prop) :
    (forall w, (forall v, (length v < length w)%nat -> P v) -> P w) -> forall w, P w.
  Proof. apply (induction_ltof1 _ (@length letter)). Qed.

  (* The ring of series. In a product, the left factor is the later one. *)
  Definition unity : series := fun w => match w with [] => 1 | _ => 0 end.
  Definition add (a b : series) : series := fun w => a w + b w.
  Definition mul (a b : series) : series := cuts (fun u v => a u * b v).

  Lemma mul_cons a b l w : mul a b (l :: w) = a [] * b (l :: w) + mul (fun u => a (l :: u)) b w.
  Proof. reflexivity. Qed.

  Lemma mul_linear_l x y a b c w : mul (fun u => x * a u + y * b u) c w = x * mul a c w + y * mul b c w.
  Proof. unfold mul. rewrite <- !cuts_scale, <- cuts_plus. apply cuts_ext. intros. ring. Qed.

  Lemma mul_add_l a b c : mul (add a b) c = add (mul a c) (mul b c).
  Proof. extensionality w. unfold mul, add. rewrite <- cuts_plus. apply cuts_ext. intros. ring. Qed.

  Lemma mul_unity_l a : mul unity a = a.
  Proof.
    extensionality w. unfold mul. rewrite (cuts_single [] w); [simpl; ring|].
    intros [|l u] v _ nonempty; simpl; [easy|ring].
  Qed.

  Lemma mul_unity_r a : mul a unity = a.
  Proof.
    extensionality w. unfold mul. rewrite <- (app_nil_r w) at 1. rewrite cuts_single; [simpl; ring|].
    intros u [|l v] cut other; simpl; [|ring]. rewrite !app_nil_r in cut. congruence.
  Qed.

  Lemma mul_assoc a b c : mul (mul a b) c = mul a (mul b c).
  Proof.
    extensionality w. revert a. induction w as [|l w IH]; intros a; [unfold mul; simpl; ring|].
    rewrite !mul_cons, <- IH.
    replace (fun u => mul a b (l :: u)) with (fun u => a [] * b (l :: u) + 1 * mul (fun p => a (l :: p)) b u).
    - rewrite mul_linear_l. change (mul a b []) with (a [] * b []). ring.
    - extensionality u. rewrite mul_cons. ring.
  Qed.

  (* factor (n - 1) * ... * factor 0 *)
  Fixpoint ordered (factor : nat -> series) (n : nat) : series :=
    match n with O => unity | S m => mul (factor m) (ordered factor m) end.

  Lemma ordered_shift factor n : ordered factor (S n) = mul (ordered (fun j => factor (S j)) n) (factor O).
  Proof.
    induction n as [|n IH]; [simpl; now rewrite mul_unity_l, mul_unity_r|].
    change (ordered factor (S (S n))) with (mul (factor (S n)) (ordered factor (S n))). now rewrite IH, <- mul_assoc.
  Qed.

  Lemma ordered_inverse g n : forall f,
    (forall j, (j < n)%nat -> mul (f j) (g (n - 1 - j)%nat) = unity) -> mul (ordered f n) (ordered g n) = unity.
  Proof.
    induction n as [|n IH]; intros f inverse; [apply mul_unity_l|].
    rewrite (ordered_shift f). simpl. rewrite mul_assoc, <- (mul_assoc (f O)).
    replace (g n) with (g (S n - 1 - 0)%nat) by (f_equal; lia). rewrite inverse, mul_unity_l by lia.
    apply IH. intros j below. rewrite <- (inverse (S j)) by lia. do 2 f_equal. lia.
  Qed.

  (* Multiplying each letter l by a number k l is a homomorphism. *)
  Definition weight (k : letter -> R) (w : word) : R := fold_right (fun l rest => k l * rest) 1 w.
  Definition scaled (k : letter -> R) (a : series) : series := fun w => weight k w * a w.

  Lemma weight_app k u v : weight k (u ++ v) = weight k u * weight k v.
  Proof. induction u as [|l u IH]; simpl; [|rewrite IH]; ring. Qed.

  Lemma weight_constant x w : weight (fun _ => x) w = x ^ length w.
  Proof. induction w as [|l w IH]; simpl; congruence. Qed.

  Lemma weight_product k m w : weight (fun l => k l * m l) w = weight k w * weight m w.
  Proof. induction w as [|l w IH]; simpl; [|rewrite IH]; ring. Qed.

  Lemma scaled_unity k : scaled k unity = unity.
  Proof. extensionality w. unfold scaled. destruct w; simpl; ring. Qed.

  Lemma scaled_add k a b : scaled k (add a b) = add (scaled k a) (scaled k b).
  Proof. extensionality w. unfold scaled, add. ring. Qed.

  Lemma scaled_mul k a b : scaled k (mul a b) = mul (scaled k a) (scaled k b).
  Proof.
    extensionality w. unfold scaled, mul. rewrite <- cuts_scale. apply cuts_ext. intros u v <-. rewrite weight_app.
    ring.
  Qed.

  Lemma scaled_scaled k m a : scaled k (scaled m a) = scaled (fun l => k l * m l) a.
  Proof. extensionality w. unfold scaled. rewrite weight_product. ring. Qed.

  Lemma scaled_ext k m a : (forall l, k l = m l) -> scaled k a = scaled m a.
  Proof. intros same. f_equal. now extensionality l. Qed.

  Lemma scaled_one a : scaled (fun _ => 1) a = a.
  Proof. extensionality w. unfold scaled. rewrite weight_constant, pow1. ring. Qed.

  Lemma scaled_ordered k factor n : scaled k (ordered factor n) = ordered (fun j => scaled k (factor j)) n.
  Proof. induction n as [|n IH]; simpl; [apply scaled_unity|]. now rewrite scaled_mul, IH. Qed.

  (* Free evolution for the time 1: the exponential of the sum of the letters. *)
  Definition free : series := fun w => / INR (fact (length w)).

  Lemma free_add x y : mul (scaled (fun _ => x) free) (scaled (fun _ => y) free) = scaled (fun _ => x + y) free.
  Proof.
    extensionality w. unfold mul, scaled, free.
    rewrite (cuts_ext w _ (fun u v => x ^ length u / INR (fact (length u)) * (y ^ length v / INR (fact (length v)))))
      by (intros; now rewrite !weight_constant).
    rewrite (cuts_by_length w (fun i j => x ^ i / INR (fact i) * (y ^ j / INR (fact j)))).
    rewrite weight_constant, binomial, total_sum_f_R0, Rmult_comm. apply total_multiple. intros i _.
    unfold Binomial.C. field. repeat split; apply INR_fact_neq_0.
  Qed.

  (* A property of words is multiplicative if products of series keep it on their supports. *)
  Definition supported (Q : word -> Prop) (a : series) : Prop := forall w, a w <> 0 -> Q w.
  Definition multiplicative (Q : word -> Prop) : Prop := Q [] /\ forall u v, Q u -> Q v -> Q (u ++ v).

  Lemma supported_scaled Q k a : supported Q a -> supported Q (scaled k a).
  Proof. intros support w [_ nonzero]%nonzero_factors. auto. Qed.

  Lemma supported_ordered Q factor n :
    multiplicative Q -> (forall j, supported Q (factor j)) -> supported Q (ordered factor n).
  Proof.
    intros [empty closed] support. induction n as [|n IH]; intros w nonzero.
    - destruct w; [assumption|now destruct nonzero].
    - apply cuts_nonzero in nonzero as (u & v & <- & [later earlier]%nonzero_factors).
      apply closed; [apply (support n)|apply IH]; assumption.
  Qed.
End Series.
Arguments series : clear implicits.
