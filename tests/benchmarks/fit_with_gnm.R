# Lee-Carter by gnm, from a fixed start as StMoMo gives it. Prints the median seconds, then the fitted rates.
suppressMessages(library(gnm))
cells <- read.csv(commandArgs(TRUE)[1])
cells$x <- factor(cells$age)
cells$t <- factor(cells$year)
logs <- tapply(log(cells$deaths / cells$exposure), list(cells$x, cells$t), sum)
level <- rowMeans(logs)
start <- c(level, rep(1 / nrow(logs), nrow(logs)), colSums(logs - level))
seconds <- numeric(7)
for (run in seq_along(seconds)) {
  seconds[run] <- system.time(
    fit <- gnm(deaths ~ -1 + x + Mult(x, t), offset = log(exposure), family = poisson, data = cells,
               start = start, verbose = FALSE)
  )[["elapsed"]]
}
cat(format(c(median(seconds), fitted(fit) / cells$exposure), digits = 15), sep = "\n")
