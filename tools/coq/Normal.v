(** The normal distribution has the properties of Bell.v. *)

Require Import Bell GaussianIntegral.

Definition pdf x := exp (- x ^ 2 / 2) / sqrt (2 * PI).
Definition cdf x : R := RInt_gen pdf (Rbar_locally m_infty) (at_point x).

(** The same function, integrated from 0. *)
Definition from_zero x := 1 / 2 + I x / sqrt (2 * PI).

Lemma pdf_positive x : 0 < pdf x.
Proof. apply Rdiv_lt_0_compat; [apply exp_pos | generalize sqrt_2PI_large; lra]. Qed.

Lemma pdf_continuous x : continuous pdf x.
Proof. apply smooth_continuous. unfold pdf. now auto_derive. Qed.

Lemma pdf_ratio θ x : pdf (x - θ) / pdf x = exp (θ * x - θ ^ 2 / 2).
Proof.
  unfold pdf. replace (- (x - θ) ^ 2 / 2) with (θ * x - θ ^ 2 / 2 + - x ^ 2 / 2) by field.
  rewrite exp_plus. field. generalize sqrt_2PI_large (exp_pos (- x ^ 2 / 2)). lra.
Qed.

Lemma from_zero_slope x : is_derive from_zero x (pdf x).
Proof.
  unfold from_zero. auto_derive; [apply I_smooth |].
  rewrite Derive_I. unfold pdf, gauss, Rdiv. ring.
Qed.

Lemma from_zero_vanishes e : 0 < e -> exists M, forall x, x < M -> Rabs (from_zero x) < e.
Proof.
  intro pos. destruct (gaussian_integral e pos) as (M & close). exists M.
  intros x [? ?]%close%Rabs_def2. pose proof sqrt_2PI_large.
  assert (from_zero x * sqrt (2 * PI) = I x + sqrt (2 * PI) / 2) by (unfold from_zero; field; lra).
  apply Rabs_def1; nra.
Qed.

Lemma cdf_from_zero x : cdf x = from_zero x.
Proof.
  apply (is_RInt_gen_unique pdf), improper_integral. intros e pos.
  destruct (from_zero_vanishes e pos) as (M & small).
  exists (fun a => a < M), (fun b => b = x). repeat split; [now exists M |].
  intros a b ?%small ->. exists (from_zero x - from_zero a). split; [| by_cases].
  apply antiderivative; [apply from_zero_slope | apply pdf_continuous].
Qed.

Lemma cdf_slope x : is_derive cdf x (pdf x).
Proof. apply (is_derive_ext from_zero); auto using cdf_from_zero, from_zero_slope. Qed.

Lemma cdf_zero : cdf 0 = 1 / 2.
Proof. rewrite cdf_from_zero. unfold from_zero. rewrite I_zero. lra. Qed.

Lemma cdf_vanishes e : 0 < e -> exists M, forall x, x < M -> Rabs (cdf x) < e.
Proof. intros [M ?]%from_zero_vanishes. exists M. intros. rewrite cdf_from_zero. auto. Qed.

Lemma pdf_even x : pdf (- x) = pdf x.
Proof. unfold pdf. do 2 f_equal. field. Qed.

Lemma pdf_ratio_rises θ x y : 0 < θ -> x < y -> pdf (x - θ) / pdf x < pdf (y - θ) / pdf y.
Proof. intros. rewrite !pdf_ratio. apply exp_increasing. nra. Qed.

Lemma pdf_ratio_vanishes θ e : 0 < θ -> 0 < e -> exists x, pdf (x - θ) / pdf x < e.
Proof.
  intros. exists (ln e / θ). rewrite pdf_ratio. rewrite <- (exp_ln e) at 2 by trivial.
  apply exp_increasing. replace (θ * (ln e / θ)) with (ln e) by (field; lra). nra.
Qed.

Definition normal : Bell := {|
  φ := pdf;
  Φ := cdf;
  Φ_slope := cdf_slope;
  Φ_zero := cdf_zero;
  Φ_vanishes := cdf_vanishes;
  φ_continuous := pdf_continuous;
  φ_positive := pdf_positive;
  φ_even := pdf_even;
  ratio_rises := pdf_ratio_rises;
  ratio_vanishes := pdf_ratio_vanishes;
|}.
