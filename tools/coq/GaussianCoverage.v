(** The conventional coverage: the second and third theorems of the appendix. *)

Require Import Probability GaussianInterval.

Section Coverage.
Context `{Bell} `{Level}.

Definition coverage (upper : R -> R) θ := Prob (fun Δ => ℓ (θ + Δ) <= θ <= upper (θ + Δ)).
Definition u' x := Rmax (u x) (x + z).

(** * Any upper limit that rises and is at least u *)

Section Upper.
Variable upper : R -> R.
Hypothesis upper_rises : forall x y, x < y -> upper x < upper y.
Hypothesis upper_large : forall x, u x <= upper x.

Lemma covered_at_zero x : ℓ x <= 0 <= upper x <-> x <= x0.
Proof. generalize (ℓ_zero x) (u_positive x) (upper_large x). lra. Qed.

Lemma coverage_at_zero : coverage upper 0 = 1 / (1 + ε).
Proof. rewrite <- Φ_x0. apply Prob_below. intro. rewrite Rplus_0_l. apply covered_at_zero. Qed.

Lemma covered θ x_ℓ x_u : 0 < θ -> upper x_ℓ = θ -> ℓ x_u = θ ->
  (forall x, ℓ x <= θ <= upper x <-> x_ℓ <= x <= x_u) /\
  coverage upper θ = Φ (x_u - θ) - Φ (x_ℓ - θ).
Proof.
  intros. assert (iff : forall x, ℓ x <= θ <= upper x <-> x_ℓ <= x <= x_u).
  { intro x. generalize (ℓ_le x_u x) (rising_le upper upper_rises x_ℓ x). lra. }
  split; trivial. apply Prob_between.
  - generalize (iff x_u) (ℓ_below_u x_u) (upper_large x_u). lra.
  - intros Δ. rewrite iff. lra.
  - intros Δ. rewrite iff. lra.
Qed.

End Upper.

(** * The second theorem *)

Definition covered_u := covered u u_rises (fun x => Rle_refl (u x)).

Theorem zero_signal :
  (forall x, u x > 0) /\ (forall x, ℓ x = 0 <-> x <= x0) /\ coverage u 0 = 1 / (1 + ε).
Proof.
  split; [exact u_positive | split].
  - intro x. generalize (ℓ_zero x) (ℓ_below_u x). lra.
  - apply coverage_at_zero. intro. lra.
Qed.

Lemma Φ_at_x_u θ x_u : 0 < θ -> ℓ x_u = θ -> Φ (x_u - θ) = 1 / 2 + 1 / 2 * (1 - ε) * Φ x_u.
Proof.
  intros pos <-. apply x_u_beyond_x0 in pos.
  rewrite <- d_two_sided, ℓ_two_sided by lra. f_equal. ring.
Qed.

Theorem coverage_bound θ : 0 <= θ -> coverage u θ >= (1 - ε) / (1 + ε).
Proof.
  generalize ε_range x0_equation. intros ? ? sign.
  replace ((1 - ε) / (1 + ε)) with ((1 - ε) * Φ x0) by (rewrite Φ_x0; lra).
  destruct sign as [pos | <-].
  - destruct (x_ℓ_exists θ pos) as (x_ℓ & at_ℓ), (x_u_exists θ pos) as (x_u & at_u).
    destruct (covered_u θ x_ℓ x_u pos at_ℓ at_u) as [_ ->].
    assert (Φ x0 < Φ x_u) by (apply Φ_rises, x_u_beyond_x0; lra).
    rewrite (Φ_at_x_u θ x_u), <- at_ℓ, Φ_at_u by trivial.
    destruct (Rle_or_lt x_ℓ x0) as [side | side%Rlt_le].
    + rewrite d_one_sided by trivial. apply Φ_le in side. nra.
    + rewrite d_two_sided by trivial. apply Φ_le in side. nra.
  - destruct zero_signal as (_ & _ & ->). rewrite <- Φ_x0. generalize (Φ_range x0). nra.
Qed.

(** * The third theorem *)

Lemma d_against_z x : (x <= 0 -> z <= d x) /\ (0 < x -> d x < z).
Proof.
  rewrite (Φ_le z), (Φ_lt (d x)), Φ_z.
  generalize x0_range ε_range (Φ_range x) (Φ_le x 0). rewrite Φ_zero.
  destruct (Rle_or_lt x x0); [rewrite d_one_sided | rewrite d_two_sided]; try lra;
    intros ? ? ? half; (destruct (Rle_or_lt x 0);
      [assert (Φ x <= 1 / 2) by lra | assert (1 / 2 < Φ x) by lra]); clear half; nra.
Qed.

Theorem u'_cases x : (x <= 0 -> u' x = u x) /\ (x > 0 -> u' x = x + z).
Proof. generalize (d_against_z x). unfold u', u. by_cases. Qed.

Lemma u'_rises x y : x < y -> u' x < u' y.
Proof. generalize (u_rises x y). unfold u'. by_cases. Qed.

Lemma u'_large x : u x <= u' x.
Proof. apply Rmax_l. Qed.

Theorem x'_ℓ θ x_ℓ : u x_ℓ = θ -> forall x, u' x = θ <-> x = Rmin x_ℓ (θ - z).
Proof.
  intros ? x. generalize (rising_le u u_rises x x_ℓ) (rising_le u u_rises x_ℓ x).
  unfold u'. by_cases.
Qed.

Lemma Φ_at_x'_ℓ θ x_ℓ : u x_ℓ = θ -> Φ (Rmin x_ℓ (θ - z) - θ) = Rmin (1 / 2) (Φ x_ℓ) * ε.
Proof.
  intros <-. generalize (d_against_z x_ℓ) (Φ_le x_ℓ 0) x0_range. rewrite Φ_zero. intros.
  destruct (Rle_or_lt x_ℓ 0).
  - rewrite Rmin_left, Rmin_right, Φ_at_u, d_one_sided; unfold u; lra.
  - rewrite Rmin_right, Rmin_left by (unfold u; lra).
    replace (u x_ℓ - z - u x_ℓ) with (- z) by ring. rewrite Φ_opposite, Φ_z. lra.
Qed.

Theorem modified_coverage θ x_ℓ x_u : 0 < θ -> u x_ℓ = θ -> ℓ x_u = θ ->
  coverage u' θ = 1 / 2 + 1 / 2 * (1 - ε) * Φ x_u - Rmin (1 / 2) (Φ x_ℓ) * ε.
Proof.
  intros pos at_ℓ at_u.
  destruct (covered u' u'_rises u'_large θ (Rmin x_ℓ (θ - z)) x_u) as [_ ->]; trivial.
  - now apply (x'_ℓ θ x_ℓ).
  - now rewrite Φ_at_x'_ℓ, Φ_at_x_u.
Qed.

Theorem modified_coverage_at_zero : coverage u' 0 = 1 / (1 + ε).
Proof. apply coverage_at_zero, u'_large. Qed.

End Coverage.
