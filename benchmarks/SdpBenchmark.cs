using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using MathNet.Numerics.LinearAlgebra;
using VecComp.Coding;
using VecComp.Coding.Design;
using VecComp.Coding.Functions;
using VecComp.Common;
using VecComp.Hosting;

namespace VecComp.Benchmarks;

/// <summary>
/// Solves the same relaxations with our solver and with CSDP. CSDP gets the form that suits it: distinct
/// constraints only, as one diagonal block of its dual, so that its unknowns are just the entries of W. Its
/// processor time includes starting and reading that file; ours includes listing inputs and finding constraints.
/// </summary>
internal static partial class SdpBenchmark
{
    private static readonly (string Function, int Nodes, int Levels)[] Cases =
    [
        ("max", 2, 4), ("product", 2, 4), ("median", 5, 4), ("max", 8, 4),
        ("max", 4, 8), ("product", 4, 8), ("sum", 4, 8), ("sumsq", 4, 8),
    ];

    public static Command Create() =>
        new Command("sdp", "The design's semidefinite program, against CSDP (Debian's coinor-csdp).")
            .Does((_, cancel) =>
        {
            DirectoryInfo folder = Directory.CreateTempSubdirectory("veccomp-");
            try
            {
                Console.WriteLine(
                    "function   K   Q objective constraints   our bound  CSDP bound   apart   ours ms   CSDP ms");
                foreach ((string function, int nodes, int levels) in Cases)
                {
                    var alphabet = new Alphabet(nodes, new Quantiser(0, levels - 1, levels));
                    foreach (DesignObjective objective in Enum.GetValues<DesignObjective>())
                        Compare(FunctionSpecs.Parse([function], alphabet, "")[0], objective, folder.FullName, cancel);
                }
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        });

    private static void Compare(Function function, DesignObjective objective, string folder, CancellationToken cancel)
    {
        DesignProblem Problem() => new(function, objective, absences: false, shared: true);

        Constraint[] constraints = Relaxation.AllConstraints(Problem());
        double unit = constraints.Max(constraint => constraint.Least), ours = 0, theirs = 0;
        File.WriteAllLines(Path.Combine(folder, "problem.dat-s"), Sdpa(Relaxation.Cost(Problem()), constraints, unit));
        double ourSeconds = Timing.BestCpuSeconds(5, () => ours = Relaxation.Solve(Problem(), _ => { }, cancel).Bound);
        double theirSeconds = Timing.BestCpuSeconds(3, () => theirs = 1 / (unit * Csdp(folder)));
        Console.WriteLine(
            $"{function.Name,-8} {function.Alphabet.Nodes,3} {function.Alphabet.Levels,3} {objective.Word(),-9} " +
            $"{constraints.Length,11} {ours,11:G6} {theirs,11:G6} {Math.Abs((ours / theirs) - 1),7:0.0e0} " +
            $"{ourSeconds * 1e3,9:F1} {theirSeconds * 1e3,9:F1}");
    }

    // SDPA's sparse format: minimise cᵀy while Σ y[i]·F[i] − F[0] ⪰ 0. Block 1 is W, and block 2 the constraints.
    private static IEnumerable<string> Sdpa(Matrix<double> cost, Constraint[] constraints, double unit)
    {
        static int Unknown(int row, int column) => (row * (row + 1) / 2) + column + 1;

        (int Row, int Column)[] entries = [.. Enumerable.Range(0, cost.RowCount)
            .SelectMany(row => Enumerable.Range(0, row + 1).Select(column => (row, column)))];
        yield return $"{entries.Length}\n2\n{cost.RowCount} -{constraints.Length}";
        yield return string.Join(' ', entries.Select(at => (at.Row == at.Column ? 1 : 2) * cost[at.Row, at.Column]));
        foreach ((int row, int column) in entries)
            yield return $"{Unknown(row, column)} 1 {column + 1} {row + 1} 1";
        foreach ((int index, Constraint constraint) in constraints.Index())
        {
            string place = $"2 {index + 1} {index + 1}";
            yield return $"0 {place} {constraint.Least / unit}";
            foreach (Term row in constraint.Terms)
            {
                foreach (Term column in constraint.Terms.Where(column => column.Point <= row.Point))
                {
                    int weight = (row == column ? 1 : 2) * row.Times * column.Times;
                    yield return $"{Unknown(row.Point, column.Point)} {place} {weight}";
                }
            }
        }
    }

    private static double Csdp(string folder)
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo("csdp", "problem.dat-s")
            {
                WorkingDirectory = folder,
                RedirectStandardOutput = true,
            })!;
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return Objective().Match(output) is { Success: true } found
                ? double.Parse(found.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
                : throw new RunException($"csdp found no solution, and ended with status {process.ExitCode}.");
        }
        catch (Win32Exception)
        {
            throw new RunException("csdp cannot be started. Install it with 'apt-get install coinor-csdp'.");
        }
    }

    [GeneratedRegex(@"Dual objective value: (\S+)")]
    private static partial Regex Objective();
}
