(** The integral of exp(-t²/2) from -∞ to 0 is √(2π)/2.

    With I(x) the integral from 0 to x, and F(x) that of exp(-x²(1 + t²)/2)/(1 + t²) over
    0 ≤ t ≤ 1, the sum I² + 2F has no slope. It is π/2 at x = 0, and F tends to 0. *)

Require Import Calculus.

Definition gauss t := exp (- t ^ 2 / 2).
Definition I x : R := RInt gauss 0 x.
Definition integrand x t := exp (- x ^ 2 * (1 + t ^ 2) / 2) / (1 + t ^ 2).
Definition F x : R := RInt (integrand x) 0 1.

Lemma gauss_continuous x : continuous gauss x.
Proof. apply smooth_continuous. unfold gauss. now auto_derive. Qed.

Lemma I_slope x : is_derive I x (gauss x).
Proof.
  apply (is_derive_RInt gauss I 0); [| apply gauss_continuous].
  apply filter_forall. intro. apply (RInt_correct gauss), (ex_RInt_continuous gauss).
  intros. apply gauss_continuous.
Qed.

Lemma I_smooth x : ex_derive I x.
Proof. eexists. apply I_slope. Qed.

Lemma Derive_I x : Derive (fun t => I t) x = gauss x.
Proof. apply is_derive_unique, I_slope. Qed.

Lemma I_zero : I 0 = 0.
Proof. apply (RInt_point 0 gauss). Qed.

Lemma integrand_integrable x : ex_RInt (integrand x) 0 1.
Proof.
  apply (ex_RInt_continuous (integrand x)). intros. apply smooth_continuous.
  unfold integrand. auto_derive. nra.
Qed.

Lemma integrand_factors x t : exp (- x ^ 2 * (1 + t ^ 2) / 2) = gauss x * gauss (x * t).
Proof. unfold gauss. rewrite <- exp_plus. f_equal. field. Qed.

Lemma integrand_slope x t :
  is_derive (fun x => integrand x t) x (- x * gauss x * gauss (x * t)).
Proof.
  rewrite Rmult_assoc, <- integrand_factors. unfold integrand. auto_derive; trivial.
  unfold Rdiv; simpl. field. nra.
Qed.

Lemma F_slope x : is_derive F x (- gauss x * I x).
Proof.
  assert (D := fun x t => is_derive_unique _ _ _ (integrand_slope x t)).
  replace (- gauss x * I x) with (RInt (fun t => Derive (fun x => integrand x t) x) 0 1).
  - apply (is_derive_RInt_param integrand).
    + apply filter_forall. intros. eexists. apply integrand_slope.
    + intros t _. apply (continuity_2d_pt_ext (fun x t => - x * gauss x * gauss (x * t))).
      { intros. symmetry. apply D. }
      repeat first [ apply continuity_2d_pt_id1 | apply continuity_2d_pt_id2
                   | apply (continuity_1d_2d_pt_comp gauss)
                   | apply continuity_2d_pt_mult | apply continuity_2d_pt_opp
                   | apply continuity_pt_filterlim, gauss_continuous ].
    + apply filter_forall, integrand_integrable.
  - rewrite (RInt_ext _ (fun t => - x * gauss x * gauss (x * t))) by (intros; apply D).
    apply is_RInt_unique.
    replace (- gauss x * I x) with (- gauss x * I (x * 1) - - gauss x * I (x * 0))
      by (rewrite Rmult_0_r, Rmult_1_r, I_zero; ring).
    apply (antiderivative (fun t => - gauss x * I (x * t))); intro t.
    + auto_derive; [apply I_smooth | rewrite Derive_I; ring].
    + apply smooth_continuous. unfold gauss. now auto_derive.
Qed.

Lemma F_zero : F 0 = PI / 4.
Proof.
  replace (PI / 4) with (atan 1 - atan 0) by (rewrite atan_1, atan_0; ring).
  apply is_RInt_unique, antiderivative; intro t; unfold integrand.
  - replace (- 0 ^ 2 * (1 + t ^ 2) / 2) with 0 by field. rewrite exp_0.
    apply is_derive_Reals. unfold Rdiv. rewrite Rmult_1_l. apply derivable_pt_lim_atan.
  - apply smooth_continuous. auto_derive. nra.
Qed.

Lemma I_squared x : I x ^ 2 + 2 * F x = PI / 2.
Proof.
  rewrite (constant (fun x => I x ^ 2 + 2 * F x) (fun _ => 0)) with (b := 0); trivial.
  - rewrite I_zero, F_zero. field.
  - intro t. auto_derive.
    + repeat split; [apply I_smooth | eexists; apply F_slope].
    + rewrite Derive_I, (is_derive_unique (fun x : R => F x) _ _ (F_slope t)). ring.
Qed.

Lemma gauss_bound x : 0 < gauss x /\ gauss x * (1 + x ^ 2 / 2) <= 1.
Proof.
  assert (0 < gauss x) by apply exp_pos.
  assert (gauss x * exp (x ^ 2 / 2) = 1).
  { unfold gauss. rewrite <- exp_plus, <- exp_0. f_equal. field. }
  generalize (exp_ineq1_le (x ^ 2 / 2)). nra.
Qed.

Lemma F_bound x : Rabs (F x) <= gauss x.
Proof.
  replace (gauss x) with ((1 - 0) * gauss x) by ring.
  apply abs_RInt_le_const; [lra | apply integrand_integrable |]. intros t _.
  unfold integrand. rewrite integrand_factors.
  destruct (gauss_bound x) as [? _], (gauss_bound (x * t)).
  assert (gauss (x * t) <= 1) by (generalize (pow2_ge_0 (x * t)); nra).
  rewrite Rabs_pos_eq; [apply Rle_div_l | apply Rlt_le, Rdiv_lt_0_compat]; nra.
Qed.

Lemma sqrt_2PI_large : 2 < sqrt (2 * PI).
Proof. generalize PI2_1 (sqrt_pos (2 * PI)) (sqrt_sqrt (2 * PI)). nra. Qed.

Theorem gaussian_integral e :
  0 < e -> exists M, forall x, x < M -> Rabs (I x + sqrt (2 * PI) / 2) < e.
Proof.
  intro e_pos. exists (Rmin (-2) (- (2 / e))). intros x far.
  assert (x < -2 /\ 2 / e < - x) as [? large%Rlt_div_l] by (trivial; by_cases); trivial.
  assert (2 * gauss x < e).
  { destruct (gauss_bound x). assert (- x <= 1 + x ^ 2 / 2) by nra.
    assert (gauss x * - x <= 1) by nra. nra. }
  assert (I x < 0).
  { rewrite <- I_zero. apply (rises_strictly I gauss I_slope); [lra |]. intros. apply exp_pos. }
  pose proof sqrt_2PI_large. set (s := sqrt (2 * PI)) in *.
  assert (s * s = 2 * PI) by (apply sqrt_sqrt; generalize PI2_1; lra).
  assert ((I x + s / 2) * (s / 2 - I x) = 2 * F x) by (generalize (I_squared x); lra).
  assert (- e < 2 * F x < e) by (generalize (F_bound x); by_cases).
  apply Rabs_def1; nra.
Qed.
