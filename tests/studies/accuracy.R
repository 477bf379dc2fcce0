# The accuracy tables. Run from the top folder, by `make accuracy`. With "peers", it records the peers anew.
for (file in c("finite.R", "scoring.R", "suite.R", "fresh_suite.R", "laws.R", "r_pairs.R", "real_sets.R")) {
  source(file.path("tests/studies/cases", file))
}
setwd("tests/studies/peers")
source("quantreg.R")
options(warn = -1)
has_data <- nzchar(Sys.getenv("LOCALQR_DATA"))

record <- function(file, measure) {
  rows <- do.call(rbind, lapply(names(peer_methods), function(peer) cbind(peer, measure(peer_methods[[peer]]))))
  rows[[ncol(rows)]] <- signif(rows[[ncol(rows)]], 6)
  write.csv(rows, file, row.names = FALSE, quote = FALSE)
}
if ("peers" %in% commandArgs(trailingOnly = TRUE)) {
  record("fresh_peers.csv", function(peer) arena_errors(fresh_suite, peer))
  if (has_data) record("real_peers.csv", real_losses)
}

cat("The arena\n")
arena_report(arena_ratios(arena_errors(suite, localqr_estimate()), read.csv("peers.csv")))
for (method in c("pointwise", "smoothed", "fixed")) {
  ratios <- arena_ratios(arena_errors(suite, localqr_estimate(method = method)), read.csv("peers.csv"))
  cat(sprintf("%s: score %.3f, worst cell %.2f\n", method, geometric_mean(ratios), max(ratios)))
}

cat("\nThe second suite\n")
arena_report(arena_ratios(arena_errors(fresh_suite, localqr_estimate()), read.csv("fresh_peers.csv")))

cat("\nThe laws\n")
arena_report(arena_ratios(law_errors(laws, localqr_estimate()), read.csv("law_peers.csv")))

cat("\nReal data that ship with R: three-fold check loss over that of each peer\n")
pairs <- r_pairs()
ours <- pair_losses(pairs, localqr_estimate())
print(round(t(sapply(list(spline = spline_schwarz, lprq = lprq_yu_jones), function(peer) {
  pair_summary(ours, pair_losses(pairs, peer))
})), 3))

if (has_data) {
  cat("\nReal data: five-fold check loss over that of each peer\n")
  losses <- merge(real_losses(localqr_estimate()), read.csv("real_peers.csv"), by = c("data", "tau"), all.x = TRUE)
  ratios <- finite(with(losses, tapply(loss.x / loss.y, list(data, paste(peer, tau)), mean)), "the ratios on real data")
  print(round(rbind(ratios, `geometric mean` = apply(ratios, 2, geometric_mean)), 3))
} else {
  cat("\nSKIPPED: real data, as LOCALQR_DATA is not set\n")
}
