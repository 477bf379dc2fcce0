/**
 * The procedure of Spokoiny, Wang and Härdle, <i>Local Quantile Regression</i> (2013), to be read
 * beside its sections 2.3 to 2.5. Start at {@link org.localqr.internal.paper.LepskiSelection}.
 *
 * <pre>
 * Section  The paper's formula                                    Here
 * 2.2      ρ_τ(u) = u (τ - 1{u &lt; 0})                              local.solver.CheckLoss
 * 2.3      f(u) ≈ θ_0 + θ_1 (u - x) + ... + θ_p (u - x)^p / p!    local.Polynomial
 *          w_i = K((X_i - x) / h)                                 local.Window, local.Kernels
 *          θ(x) = argmin Σ w_i ρ_τ(Y_i - Ψ_i' θ)                  LocalFit, by local.solver.Simplex
 * 2.4      h_1 &lt; ... &lt; h_K, with h_k = a b^k                      BandwidthLadder
 *          L(W_l, θ_l) - L(W_l, θ_k) ≤ z_l for all l &lt; k          ConsistencyTest
 *          the latest accepted estimator                          LepskiSelection
 * 2.5      α and r                                                Plan
 *          the calibration as a whole                             calibration.CriticalValueFinder
 *          a polynomial with ALD noise                            calibration.Simulation, CalibrationNoise
 *          E L^r(W_k, θ_k, θ*) ≤ R_r                              calibration.Propagation
 *          E L^r(W_k, θ_k, selected θ_k) ≤ α R_r                  the same
 *          z_1, ..., z_(K-1) in turn, at k α / (K - 1)            the same
 * 3.2      the smoothed bandwidth sequence                        SelectionAverages
 * Appendix the Wilks theorem                                      calibration.WilksWindow
 * </pre>
 *
 * <p>L is the log-likelihood, and L(W, a, b) = L(W, a) - L(W, b). The classes use the loss, -L.
 *
 * <p>The paper writes P(Y &gt; f) = τ, but its loss gives P(Y ≤ f) = τ, which is followed here. A
 * {@link org.localqr.internal.paper.Procedure} is handed its noise scale as a function, so this
 * package does not depend on the blend. {@code SelectionAverages} is ours: the paper plots a
 * smoothed bandwidth, but gives no formula. {@code TestStatistics}, {@code Sweep} and the warm
 * starts of the local fits only save time.
 */
package org.localqr.internal.paper;
