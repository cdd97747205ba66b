# The tables of `make bench`, from the rows of the two programs that measure.
BEGIN {
    runs = out "/benchmark.csv"
    phases = out "/phases.csv"
    split("set-up geometry factor solve operator Krylov ledger", phase, " ")
    print "code,k,bricks a side,unknowns,seconds,peak MB,iterations,times ours,power of unknowns" >runs
    print "k,bricks a side,phase,seconds,share of run,rate,share of the machine's" >phases
}
$1 == "machine" { dgemm = $2; memory = $3; next }
NF < 15 { print "a measurement failed: " $0 >"/dev/stderr"; exit 1 }
$1 == "mhdref" {
    growth = $2 == order ? sprintf("%.2f", log($6 / seconds) / log($4 / unknowns)) : ""
    order = $2; unknowns = $4; seconds = $6
    for (e = 11; e <= 15; e++) error[e] = $e
}
{
    # The times count only if both codes solved the same problem.
    for (e = 11; e <= 15; e++)
        if (!(($e / error[e] - 1) ^ 2 < 1e-6)) { print "the codes disagree: " $0 >"/dev/stderr"; exit 1 }
    printf "%s,%d,%d,%d,%.2f,%.0f,%d,%.1f,%s\n", $1, $2, $3, $4, $6, $8 / 1e6, $9, $6 / seconds, $1 == "mhdref" ? growth : "" >runs
}
$1 == "mhdref" && $3 >= 8 {
    for (p = 1; p <= 7; p++) {
        time = $(13 + 3 * p); flops = $(14 + 3 * p) / 1e9; bytes = $(15 + 3 * p) / 1e9
        rate = ","
        if (flops) rate = sprintf("%.1f Gflop/s,%.0f%% of dgemm's %.0f", flops / time, 100 * flops / time / dgemm, dgemm)
        if (bytes) rate = sprintf("%.1f GB/s,%.0f%% of memory's %.0f", bytes / time, 100 * bytes / time / memory, memory)
        printf "%d,%d,%s,%.2f,%.0f%%,%s\n", $2, $3, phase[p], time, 100 * time / $6, rate >phases
    }
}
