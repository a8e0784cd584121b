(** The limits ℓ(x) and u(x) of Sec. 4.1: they rise with x, and meet each θ > 0 once. *)

Require Export Bell.

Class Level := { ε : R; ε_range : 0 < ε < 1 }.

Section Interval.
Context `{Bell} `{Level}.

Definition x0 := Φinv (1 / (1 + ε)).
Definition d x :=
  if Rle_dec x x0 then Φinv (1 - ε * Φ x) else Φinv (1 / 2 + 1 / 2 * (1 - ε) * Φ x).
Definition ℓ x := Rmax (x - d x) 0.
Definition u x := x + d x.

(** The classical two-sided half-width. *)
Definition z := Φinv (1 - ε / 2).

Lemma Φ_z : Φ z = 1 - ε / 2.
Proof. apply Φ_Φinv. generalize ε_range. lra. Qed.

Lemma Φ_x0 : Φ x0 = 1 / (1 + ε).
Proof.
  pose proof ε_range. apply Φ_Φinv. split; [apply Rdiv_lt_0_compat | apply Rlt_div_l]; lra.
Qed.

Lemma x0_equation : (1 + ε) * Φ x0 = 1.
Proof. rewrite Φ_x0. field. generalize ε_range. lra. Qed.

Lemma x0_range : 0 < x0 < z.
Proof.
  generalize x0_equation ε_range. split; apply Φ_lt; rewrite ?Φ_zero, ?Φ_z; nra.
Qed.

(** * The half-width d *)

Lemma d_one_sided x : x <= x0 -> Φ (d x) = 1 - ε * Φ x.
Proof.
  intro. unfold d. destruct Rle_dec; [| lra]. apply Φ_Φinv. generalize ε_range (Φ_range x). nra.
Qed.

Lemma d_x0 : d x0 = x0.
Proof. apply Φ_injective. rewrite d_one_sided; generalize x0_equation; lra. Qed.

Lemma d_two_sided x : x0 <= x -> Φ (d x) = 1 / 2 + 1 / 2 * (1 - ε) * Φ x.
Proof.
  intros [? | <-].
  - unfold d. destruct Rle_dec; [lra |]. apply Φ_Φinv. generalize ε_range (Φ_range x). nra.
  - rewrite d_x0. generalize x0_equation. lra.
Qed.

Lemma d_least x : x0 <= d x.
Proof.
  apply Φ_le. generalize x0_equation ε_range. destruct (Rle_or_lt x x0) as [side | side%Rlt_le].
  - rewrite d_one_sided by trivial. apply Φ_le in side. nra.
  - rewrite d_two_sided by trivial. apply Φ_le in side. nra.
Qed.

Lemma d_below_x x : x0 < x -> d x < x.
Proof.
  intro side. apply Φ_lt. rewrite d_two_sided by lra. apply Φ_lt in side.
  generalize x0_equation ε_range. nra.
Qed.

Lemma ℓ_one_sided x : x <= x0 -> ℓ x = 0.
Proof. unfold ℓ. generalize (d_least x). by_cases. Qed.

Lemma ℓ_two_sided x : x0 <= x -> ℓ x = x - d x.
Proof. unfold ℓ. intros [?%d_below_x | <-]; [| rewrite d_x0]; by_cases. Qed.

Lemma ℓ_zero x : ℓ x <= 0 <-> x <= x0.
Proof. unfold ℓ. generalize (d_least x) (d_below_x x). by_cases. Qed.

Lemma u_positive x : 0 < u x.
Proof.
  unfold u. destruct (Rle_or_lt x x0); [| generalize (d_least x) x0_range; lra].
  enough (- d x < x) by lra. apply Φ_lt. rewrite Φ_opposite, d_one_sided by trivial.
  generalize ε_range (Φ_range x). nra.
Qed.

Lemma ℓ_below_u x : 0 <= ℓ x < u x.
Proof. generalize (u_positive x) (d_least x) x0_range. unfold ℓ, u. by_cases. Qed.

Lemma Φ_at_u x : Φ (x - u x) = 1 - Φ (d x).
Proof. rewrite <- Φ_opposite. f_equal. unfold u. ring. Qed.

(** * Both limits rise *)

Lemma u_rises_one_sided x y : x < y <= x0 -> u x < u y.
Proof.
  (* The posterior beyond u(x) is ε at x, so it is more at y. *)
  intro. assert (more := tail_rises (u x) x y (u_positive x) ltac:(lra)).
  generalize (Φ_range x) (Φ_range y). intros.
  replace (Φ (x - u x) / Φ x) with ε in more by (rewrite Φ_at_u, d_one_sided; [field |]; lra).
  apply Rlt_div_r in more; [| lra].
  enough (y - u y < y - u x) by lra. apply Φ_lt. rewrite Φ_at_u, d_one_sided; lra.
Qed.

Lemma u_rises_two_sided x y : x0 <= x < y -> u x < u y.
Proof.
  intros [? less]. enough (d x < d y) by (unfold u; lra).
  apply Φ_lt. rewrite !d_two_sided by lra. apply Φ_lt in less. generalize ε_range. nra.
Qed.

Lemma u_rises x y : x < y -> u x < u y.
Proof.
  generalize (u_rises_one_sided x y) (u_rises_two_sided x y)
    (u_rises_one_sided x x0) (u_rises_two_sided x0 y). lra.
Qed.

Lemma ℓ_rises x y : x0 <= x < y -> ℓ x < ℓ y.
Proof.
  (* Φ is steeper at d(x) than at x, so d gains less than x does. *)
  intros [side less]. rewrite !ℓ_two_sided by lra.
  enough (d y < d x + (y - x)) by lra. apply Φ_lt.
  assert (0 <= d x <= x).
  { generalize (d_least x) x0_range (ℓ_two_sided x side) (ℓ_below_u x). lra. }
  assert (steeper := Φ_concave (d x) x (y - x) ltac:(lra) ltac:(lra)).
  replace (x + (y - x)) with y in steeper by ring.
  rewrite d_two_sided in steeper |- * by lra. apply Φ_lt in less. generalize ε_range. nra.
Qed.

(** * The points x_ℓ and x_u *)

Lemma x_ℓ_exists θ : 0 < θ -> exists x, u x = θ.
Proof.
  intro θ_pos. enough (exists x, Φ (d x) = Φ (θ - x)) as [x ?%Φ_injective].
  { exists x. unfold u. lra. }
  generalize x0_equation x0_range ε_range. intros.
  destruct (Rle_or_lt (θ - x0) x0) as [side | side].
  - destruct (tail_vanishes θ ε x0) as (a & ? & small); try lra.
    replace (a - θ) with (- (θ - a)) in small by ring. rewrite Φ_opposite in small.
    destruct (root (fun x => 1 - ε * Φ x - Φ (θ - x)) a x0) as (x & ? & ?);
      [intros; smooth | trivial | apply Φ_le in side; lra |].
    exists x. rewrite d_one_sided; lra.
  - destruct (root (fun x => 1 / 2 + 1 / 2 * (1 - ε) * Φ x - Φ (θ - x)) x0 θ) as (x & ? & ?);
      [intros; smooth | lra | |].
    + rewrite Rminus_eq_0, Φ_zero. apply Φ_lt in side. generalize (Φ_range θ). nra.
    + exists x. rewrite d_two_sided; lra.
Qed.

Lemma x_u_exists θ : 0 < θ -> exists x, ℓ x = θ.
Proof.
  generalize x0_equation x0_range ε_range. intros.
  destruct (root (fun x => Φ (x - θ) - (1 / 2 + 1 / 2 * (1 - ε) * Φ x)) x0 (z + θ))
    as (x & ? & ?); [intros; smooth | lra | |].
  - replace (z + θ - θ) with z by ring. rewrite Φ_z.
    assert (Φ (x0 - θ) < Φ x0) by (apply Φ_rises; lra). generalize (Φ_range (z + θ)). nra.
  - exists x. enough (d x = x - θ) by (rewrite ℓ_two_sided; lra).
    apply Φ_injective. rewrite d_two_sided; lra.
Qed.

Lemma x_u_beyond_x0 x : 0 < ℓ x -> x0 < x.
Proof. generalize (ℓ_zero x). lra. Qed.

Lemma ℓ_le x_u x : 0 < ℓ x_u -> (ℓ x <= ℓ x_u <-> x <= x_u).
Proof.
  intro pos. destruct (Req_dec x x_u) as [-> | ?]; [lra |].
  generalize (x_u_beyond_x0 x_u pos) (ℓ_zero x) (ℓ_rises x x_u) (ℓ_rises x_u x). lra.
Qed.

Theorem ends_unique θ : 0 < θ -> (exists! x, u x = θ) /\ (exists! x, ℓ x = θ).
Proof.
  intro pos. destruct (x_ℓ_exists θ pos) as (x_ℓ & ?), (x_u_exists θ pos) as (x_u & ?).
  split; [exists x_ℓ | exists x_u]; split; trivial; intros x ?.
  - apply (rising_injective u u_rises). lra.
  - generalize (ℓ_le x_u x) (ℓ_le x x_u). lra.
Qed.

End Interval.
