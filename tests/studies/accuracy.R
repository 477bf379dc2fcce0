# The accuracy tables. Run from the top folder, by `make accuracy`.
for (file in c("finite", "scoring", "suite", "fresh_suite", "laws", "held_out", "r_pairs", "real_sets")) {
  source(paste0("tests/studies/cases/", file, ".R"))
}
source("tests/studies/peers/quantreg.R")
options(warn = -1)
has_data <- nzchar(Sys.getenv("LOCALQR_DATA"))
stored_peers <- function(name) read.csv(paste0("tests/studies/peers/", name, "_peers.csv"))

cat("The arena\n")
arena_report(arena_ratios(arena_errors(suite, localqr_estimate()), stored_peers("arena")))
for (method in c("pointwise", "smoothed", "fixed")) {
  ratios <- arena_ratios(arena_errors(suite, localqr_estimate(method = method)), stored_peers("arena"))
  cat(sprintf("%s: score %.3f, worst cell %.2f\n", method, geometric_mean(ratios), max(ratios)))
}

cat("\nThe second suite\n")
arena_report(arena_ratios(arena_errors(fresh_suite, localqr_estimate()), stored_peers("fresh")))

cat("\nThe laws\n")
arena_report(arena_ratios(law_errors(laws, localqr_estimate()), stored_peers("law")))

cat("\nCurves and laws that nothing was tuned on\n")
arena_report(arena_ratios(arena_errors(held_out_suite, localqr_estimate()), stored_peers("held_out")))
arena_report(arena_ratios(law_errors(held_out_laws, localqr_estimate()), stored_peers("held_out_law")))

cat("\nReal data that ship with R: three-fold check loss over that of each peer\n")
pairs <- r_pairs()
ours <- pair_losses(pairs, localqr_estimate())
print(round(t(sapply(list(spline = spline_schwarz, lprq = lprq_yu_jones), function(peer) {
  pair_summary(ours, pair_losses(pairs, peer))
})), 3))

if (has_data) {
  cat("\nReal data: five-fold check loss over that of each peer\n")
  losses <- merge(real_losses(localqr_estimate()), stored_peers("real"), by = c("data", "tau"), all.x = TRUE)
  ratios <- finite(with(losses, tapply(loss.x / loss.y, list(data, paste(peer, tau)), mean)), "the ratios on real data")
  print(round(rbind(ratios, `geometric mean` = apply(ratios, 2, geometric_mean)), 3))
} else {
  cat("\nSKIPPED: real data, as LOCALQR_DATA is not set\n")
}
