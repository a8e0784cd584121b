(** The properties of φ and Φ that the Gaussian theorems need, and what follows from them.
    Normal.v shows that the normal distribution has them. *)

Require Export Calculus.

Class Bell := {
  φ : R -> R;
  Φ : R -> R;
  Φ_slope : forall x, is_derive Φ x (φ x);
  Φ_zero : Φ 0 = 1 / 2;
  Φ_vanishes : forall e, 0 < e -> exists M, forall x, x < M -> Rabs (Φ x) < e;
  φ_continuous : forall x, continuous φ x;
  φ_positive : forall x, 0 < φ x;
  φ_even : forall x, φ (- x) = φ x;
  (** The likelihood ratio of θ > 0 to θ = 0 rises with x, from 0. *)
  ratio_rises : forall θ x y, 0 < θ -> x < y -> φ (x - θ) / φ x < φ (y - θ) / φ y;
  ratio_vanishes : forall θ e, 0 < θ -> 0 < e -> exists x, φ (x - θ) / φ x < e;
}.

Lemma Φ_smooth `{Bell} x : ex_derive Φ x.
Proof. eexists. apply Φ_slope. Qed.

Lemma Derive_Φ `{Bell} x : Derive (fun t => Φ t) x = φ x.
Proof. apply is_derive_unique, Φ_slope. Qed.

(** Differentiate an expression in Φ. *)
Ltac derive :=
  auto_derive; [repeat split; auto using Φ_smooth .. | rewrite ?Derive_Φ; unfold Rminus].
Ltac smooth := apply smooth_continuous; auto_derive; repeat split; apply Φ_smooth.

Section Bell.
Context `{Bell}.

Lemma Φ_rises x y : x < y -> Φ x < Φ y.
Proof. intro. apply (rises_strictly Φ φ Φ_slope); auto using φ_positive. Qed.

Lemma Φ_le x y : x <= y <-> Φ x <= Φ y.
Proof. apply rising_le, Φ_rises. Qed.

Lemma Φ_lt x y : x < y <-> Φ x < Φ y.
Proof. generalize (Φ_le y x). lra. Qed.

Lemma Φ_injective x y : Φ x = Φ y -> x = y.
Proof. apply rising_injective, Φ_rises. Qed.

Lemma Φ_opposite x : Φ (- x) = 1 - Φ x.
Proof.
  enough (E : Φ (- x) + Φ x = Φ (- 0) + Φ 0) by (rewrite Ropp_0, Φ_zero in E; lra).
  apply (constant (fun t => Φ (- t) + Φ t) (fun _ => 0)); trivial.
  intro t. derive. rewrite φ_even. ring.
Qed.

Lemma Φ_small e x : 0 < e -> exists y, y < x /\ - e < Φ y < e.
Proof.
  intro pos. destruct (Φ_vanishes e pos) as (M & small).
  exists (Rmin M x - 1). specialize (small (Rmin M x - 1)). by_cases.
Qed.

Lemma Φ_range x : 0 < Φ x < 1.
Proof.
  enough (pos : forall x, 0 < Φ x) by (generalize (pos x) (pos (- x)) (Φ_opposite x); lra).
  clear x. intro x. pose proof (Φ_rises (x - 1) x).
  destruct (Φ_small (Φ x - Φ (x - 1)) (x - 1)) as (y & below & ?); [lra |].
  apply Φ_rises in below. lra.
Qed.

Definition Φinv q := real (Lub_Rbar (fun x => Φ x <= q)).

Lemma Φ_Φinv q : 0 < q < 1 -> Φ (Φinv q) = q.
Proof.
  intro range.
  destruct (Φ_small q 0) as (a & ? & ?), (Φ_small (1 - q) 0) as (b & ? & ?); try lra.
  destruct (root (fun x => Φ x - q) a (- b)) as (x & _ & E);
    [intros; smooth | lra | rewrite Φ_opposite; lra |].
  unfold Φinv. rewrite (is_lub_Rbar_unique _ x); [simpl; lra |]. split.
  - intros y ?. apply Φ_le. lra.
  - intros bound upper. apply upper. lra.
Qed.

Theorem distribution :
  (forall x, is_derive Φ x (φ x)) /\ (forall x y, x < y -> Φ x < Φ y) /\
  (forall x, 0 < Φ x < 1) /\ (forall x, Φ (- x) = 1 - Φ x) /\
  (forall q, 0 < q < 1 -> Φ (Φinv q) = q).
Proof. auto 6 using Φ_slope, Φ_rises, Φ_range, Φ_opposite, Φ_Φinv. Qed.

(** * The shape of φ *)

Lemma φ_falls x y : 0 <= x < y -> φ y < φ x.
Proof.
  intro. assert (rise := ratio_rises (x + y) ((x + y) / 2) y ltac:(lra) ltac:(lra)).
  replace ((x + y) / 2 - (x + y)) with (- ((x + y) / 2)) in rise by lra.
  replace (y - (x + y)) with (- x) in rise by lra.
  rewrite !φ_even in rise. apply Rlt_div_r in rise; [| apply φ_positive].
  unfold Rdiv at 1 in rise. rewrite Rinv_r in rise; [lra | apply Rgt_not_eq, φ_positive].
Qed.

Lemma φ_level d x : 0 <= d -> (- d <= x <= d <-> φ d <= φ x).
Proof.
  intro. assert (φ (Rabs x) = φ x) as <-.
  { unfold Rabs. destruct Rcase_abs; auto using φ_even. }
  destruct (Rtotal_order (Rabs x) d) as [? | [E | ?]]; [| rewrite E |];
    generalize (φ_falls (Rabs x) d) (φ_falls d (Rabs x)); by_cases.
Qed.

Lemma Φ_concave x y h : 0 <= x <= y -> 0 <= h -> Φ (y + h) - Φ y <= Φ (x + h) - Φ x.
Proof.
  intros. enough ((Φ (y + h) - Φ y) - (Φ (x + h) - Φ x) <= 0 * (y - x)) by lra.
  apply (slope_at_most (fun t => Φ (t + h) - Φ t) (fun t => φ (t + h) - φ t)); [| lra |].
  - intro. derive. ring.
  - intros t ?. generalize (φ_level (t + h) t). lra.
Qed.

(** * The posterior probability beyond θ, which is Φ(x - θ) / Φ(x) *)

Lemma tail_below_ratio θ x : 0 < θ -> Φ (x - θ) < φ (x - θ) / φ x * Φ x.
Proof.
  intro θ_pos. set (r := φ (x - θ) / φ x).
  assert (0 < r) by (apply Rdiv_lt_0_compat; apply φ_positive).
  (* G rises up to x, and is above -Φ, which tends to 0 on the left. *)
  pose (G t := r * Φ t - Φ (t - θ)).
  assert (rises : forall s t, s < t <= x -> G s < G t).
  { intros. apply (rises_strictly G (fun t => r * φ t - φ (t - θ))); [| lra |].
    - intro. unfold G. derive. ring.
    - intros y ?. assert (less := ratio_rises θ y x θ_pos ltac:(lra)).
      rewrite Rlt_div_l in less by apply φ_positive. unfold r. lra. }
  pose proof (rises (x - 1) x).
  destruct (Φ_small (G x - G (x - 1)) (x - 1)) as (y & ? & ?); [lra |].
  assert (G y < G (x - 1)) by (apply rises; lra).
  assert (Φ (y - θ) < Φ y) by (apply Φ_rises; lra).
  pose proof (Φ_range y). unfold G in *. nra.
Qed.

Lemma tail_rises θ x y : 0 < θ -> x < y -> Φ (x - θ) / Φ x < Φ (y - θ) / Φ y.
Proof.
  intros θ_pos ?.
  apply (rises_strictly (fun t => Φ (t - θ) / Φ t)
    (fun t => (φ (t - θ) / φ t * Φ t - Φ (t - θ)) * (φ t / Φ t ^ 2))); trivial;
    intro t; pose proof (Φ_range t); pose proof (φ_positive t).
  - derive; [lra | field; lra].
  - intros _. pose proof (tail_below_ratio θ t θ_pos).
    apply Rmult_lt_0_compat; [lra | apply Rdiv_lt_0_compat; nra].
Qed.

Lemma tail_vanishes θ e y : 0 < θ -> 0 < e -> exists x, x <= y /\ Φ (x - θ) < e * Φ x.
Proof.
  intros θ_pos e_pos. destruct (ratio_vanishes θ e θ_pos e_pos) as (z & small).
  set (x := Rmin y (z - 1)). exists x. split; [apply Rmin_l |].
  assert (x < z) as less%(ratio_rises θ) by (unfold x; by_cases); trivial.
  generalize (tail_below_ratio θ x θ_pos) (Φ_range x). nra.
Qed.

End Bell.
