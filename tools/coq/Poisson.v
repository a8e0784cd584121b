(** The Poisson probabilities p_λ(n) and their sums P_λ(n). *)

Require Export Calculus.

Definition p λ n := exp (- λ) * λ ^ n / INR (fact n).
Definition P λ n := sum_f_R0 (p λ) n.

Lemma P_next λ n : P λ (S n) = P λ n + p λ (S n).
Proof. reflexivity. Qed.

Lemma p_first λ : p λ 0 = exp (- λ).
Proof. unfold p. simpl. field. Qed.

Lemma p_next λ n : INR (S n) * p λ (S n) = λ * p λ n.
Proof.
  unfold p. rewrite fact_simpl, mult_INR, <- tech_pow_Rmult. field.
  split; [apply INR_fact_neq_0 | now apply not_0_INR].
Qed.

Lemma p_nonnegative λ n : 0 <= λ -> 0 <= p λ n.
Proof.
  intro sign. apply Rdiv_le_0_compat; [| apply INR_fact_lt_0].
  generalize (exp_pos (- λ)) (pow_le λ n sign). nra.
Qed.

Lemma p_positive λ n : 0 < λ -> 0 < p λ n.
Proof.
  intro sign. apply Rdiv_lt_0_compat; [| apply INR_fact_lt_0].
  generalize (exp_pos (- λ)) (pow_lt λ n sign). nra.
Qed.

Lemma P_positive λ n : 0 <= λ -> 0 < P λ n.
Proof.
  intro sign. induction n.
  - change (0 < p λ 0). rewrite p_first. apply exp_pos.
  - rewrite P_next. generalize (p_nonnegative λ (S n) sign). lra.
Qed.

Lemma P_at_zero n : P 0 n = 1.
Proof.
  induction n.
  - change (p 0 0 = 1). now rewrite p_first, Ropp_0, exp_0.
  - rewrite P_next, IHn. unfold p. rewrite pow_i by lia. lra.
Qed.

(** * As functions of λ *)

Lemma p_smooth λ n : ex_derive (fun λ => p λ n) λ.
Proof. unfold p. now auto_derive. Qed.

Lemma p_slope λ n : is_derive (fun λ => p λ (S n)) λ (p λ n - p λ (S n)).
Proof.
  unfold p. rewrite fact_simpl, mult_INR. auto_derive; trivial.
  change (match n with O => 1 | S _ => INR n + 1 end) with (INR (S n)).
  rewrite <- tech_pow_Rmult. field. split; [apply INR_fact_neq_0 | now apply not_0_INR].
Qed.

Lemma P_slope λ n : is_derive (fun λ => P λ n) λ (- p λ n).
Proof.
  induction n.
  - unfold P, p. simpl. auto_derive; trivial. field.
  - replace (- p λ (S n)) with (- p λ n + (p λ n - p λ (S n))) by ring.
    apply (is_derive_plus (fun λ => P λ n) (fun λ => p λ (S n))); auto using p_slope.
Qed.

Lemma P_smooth λ n : ex_derive (fun λ => P λ n) λ.
Proof. eexists. apply P_slope. Qed.

Lemma Derive_P λ n : Derive (fun λ => P λ n) λ = - p λ n.
Proof. apply is_derive_unique, P_slope. Qed.

Lemma P_falls n x y : 0 <= x < y -> P y n < P x n.
Proof.
  intro. destruct (mean_value _ _ (fun λ => P_slope λ n) x y) as (c & ? & ?); [lra |].
  assert (0 < p c n) by (apply p_positive; lra). nra.
Qed.

Lemma P_le n x y : 0 <= x -> 0 <= y -> (x <= y <-> P y n <= P x n).
Proof.
  destruct (Req_dec x y) as [-> | ?]; [lra |]. generalize (P_falls n x y) (P_falls n y x). lra.
Qed.

Lemma p_at_most_one λ n : 0 <= λ -> p λ n <= 1.
Proof.
  intro sign. assert (P λ n <= P 0 n) as bound by (apply P_le; lra). rewrite P_at_zero in bound.
  destruct n; [exact bound |]. rewrite P_next in bound. generalize (P_positive λ n sign). lra.
Qed.

Lemma P_falls_slowly n x y : 0 <= x <= y -> P x n - P y n <= y - x.
Proof.
  intro. enough (-1 * (y - x) <= P y n - P x n) by lra.
  apply (slope_at_least _ _ (fun λ => P_slope λ n)); [lra |].
  intros λ ?. generalize (p_at_most_one λ n). lra.
Qed.

Lemma P_vanishes n : exists C, forall λ, 0 <= λ -> λ * P λ n <= C.
Proof.
  assert (term : forall λ n, 0 <= λ -> λ * p λ n <= INR (S n)).
  { intros λ m sign. rewrite <- p_next.
    generalize (p_at_most_one λ (S m) sign) (pos_INR (S m)). nra. }
  induction n as [| n [C bound]].
  - exists (INR 1). intro. apply term.
  - exists (C + INR (S (S n))). intros λ sign. rewrite P_next.
    generalize (bound λ sign) (term λ (S n) sign). lra.
Qed.

(** p_λ(n) rises with λ up to n, and then falls. *)
Lemma p_unimodal n x y z : 0 <= x < y -> y < z -> p x n < p y n \/ p z n < p y n.
Proof.
  intros. destruct n; [right; rewrite !p_first; apply exp_increasing; lra |].
  assert (0 < INR (S n)) by (apply lt_0_INR; lia).
  destruct (Rle_or_lt y (INR (S n))); [left | right].
  - destruct (mean_value _ _ (fun λ => p_slope λ n) x y) as (c & ? & ?); [lra |].
    assert (p c (S n) < p c n) by (generalize (p_next c n) (p_positive c n ltac:(lra)); nra). nra.
  - destruct (mean_value _ _ (fun λ => p_slope λ n) y z) as (c & ? & ?); [lra |].
    assert (p c n < p c (S n)) by (generalize (p_next c n) (p_positive c n ltac:(lra)); nra). nra.
Qed.

Theorem incomplete_gamma n μ : RInt (fun λ => p λ n) 0 μ = 1 - P μ n.
Proof.
  apply is_RInt_unique. replace (1 - P μ n) with (- P μ n - - P 0 n) by (rewrite P_at_zero; ring).
  apply (antiderivative (fun λ => - P λ n)); intro λ.
  - rewrite <- (Ropp_involutive (p λ n)). apply (is_derive_opp (fun λ => P λ n)), P_slope.
  - apply smooth_continuous, p_smooth.
Qed.

(** * As functions of n *)

Lemma P_total λ : is_lim_seq (P λ) 1.
Proof.
  replace 1 with (exp (- λ) * exp λ) by (now rewrite <- exp_plus, Rplus_opp_l, exp_0).
  apply (is_lim_seq_ext (fun n => exp (- λ) * E1 λ n)).
  - intro. unfold E1. rewrite scal_sum. apply sum_eq. intros. unfold p, Rdiv. ring.
  - apply is_lim_seq_mult'; [apply is_lim_seq_const | apply is_lim_seq_Reals, E1_cvg].
Qed.

Theorem convolution b θ m : sum_f_R0 (fun j => p b j * p θ (m - j)) m = p (θ + b) m.
Proof.
  unfold p at 3. rewrite (Rplus_comm θ), binomial, Ropp_plus_distr, exp_plus. unfold Rdiv.
  rewrite scal_sum, Rmult_comm, scal_sum. apply sum_eq. intros. unfold p, Binomial.C.
  field. repeat split; apply INR_fact_neq_0.
Qed.
