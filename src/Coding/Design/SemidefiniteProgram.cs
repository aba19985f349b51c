using MathNet.Numerics.LinearAlgebra;

namespace VecComp.Coding.Design;

/// <summary>αᵀWα ≥ Least, with α given by its terms in ascending order of point.</summary>
internal sealed record Constraint(Term[] Terms, double Least);

/// <summary>
/// Minimises trace(C·W) over W ⪰ 0 under constraints αᵀWα ≥ γ, by a primal-dual interior-point method with Mehrotra's
/// corrector. The unknowns are W's lower triangle, so the constraints only add their few terms to the normal equations.
/// The dual is to maximise Σ γ·y with y ≥ 0 and Z = C − Σ y·ααᵀ ⪰ 0.
/// </summary>
internal sealed class SemidefiniteProgram
{
    private const int MostIterations = 60;
    private const double Tolerance = 1e-8;

    private readonly Matrix<double> cost;
    private readonly IReadOnlyList<Constraint> constraints;
    private readonly int size;
    private readonly (int Row, int Column)[] entries;

    // Each constraint as a linear form in the entries.
    private readonly (int Entry, double Weight)[][] forms;
    private readonly double[] normal;
    private Matrix<double> w, z;
    private Vector<double> slack, y;

    private SemidefiniteProgram(Matrix<double> cost, IReadOnlyList<Constraint> constraints)
    {
        (this.cost, this.constraints, size) = (cost, constraints, cost.RowCount);
        entries = [.. Enumerable.Range(0, size)
            .SelectMany(row => Enumerable.Range(0, row + 1).Select(column => (row, column)))];
        forms = [.. constraints.Select(Form)];
        normal = new double[entries.Length * entries.Length];

        // α is a nonzero integer vector, so this W is strictly feasible, and every step keeps it so.
        w = Matrix<double>.Build.DenseIdentity(size) * (2 * constraints.Max(constraint => constraint.Least));
        slack = Apply(Pack(w)) - Vector<double>.Build.Dense([.. constraints.Select(constraint => constraint.Least)]);
        z = Matrix<double>.Build.DenseIdentity(size) * cost.Diagonal().Maximum();
        y = w[0, 0] * z[0, 0] / slack;
    }

    private double Gap => slack.DotProduct(y) + Inner(w, z);

    private bool IsSolved => Gap <= Tolerance * Inner(cost, w);

    public static Matrix<double> Solve(
        Matrix<double> cost, IReadOnlyList<Constraint> constraints, CancellationToken cancel)
    {
        var program = new SemidefiniteProgram(cost, constraints);
        for (int iteration = 0; iteration < MostIterations && !program.IsSolved; iteration++)
        {
            cancel.ThrowIfCancellationRequested();
            if (!program.Iterate())
                break;
        }
        return program.w;
    }

    // M^exponent of a symmetric matrix; null unless it is positive definite.
    private static Matrix<double>? Power(Matrix<double> matrix, double exponent)
    {
        var eigen = matrix.Evd(Symmetricity.Symmetric);
        Vector<double> values = eigen.D.Diagonal();
        return values.Minimum() > 0
            ? (eigen.EigenVectors * Matrix<double>.Build.DenseOfDiagonalVector(values.PointwisePower(exponent)))
                .TransposeAndMultiply(eigen.EigenVectors)
            : null;
    }

    private static (int, double)[] Form(Constraint constraint) =>
        [.. constraint.Terms.SelectMany((row, index) => constraint.Terms.Take(index + 1).Select(column =>
            ((row.Point * (row.Point + 1) / 2) + column.Point,
                (row == column ? 1.0 : 2.0) * row.Times * column.Times)))];

    private static double Inner(Matrix<double> a, Matrix<double> b) => a.PointwiseMultiply(b).RowSums().Sum();

    private static Matrix<double> Symmetric(Matrix<double> matrix) => (matrix + matrix.Transpose()) / 2;

    // How far a step may go before a vector or a matrix leaves its cone.
    private static double StepLength(
        Vector<double> from, Vector<double> step, Matrix<double> inverseRoot, Matrix<double> deltaW)
    {
        double steepest = Math.Min(
            step.PointwiseDivide(from).Minimum(),
            Symmetric(inverseRoot * deltaW * inverseRoot).Evd(Symmetricity.Symmetric).D.Diagonal().Minimum());
        return Math.Min(1, 0.97 / Math.Max(-steepest, 1e-9));
    }

    // False once rounding error allows no further progress.
    private bool Iterate()
    {
        if (Power(w, -0.5) is not { } wRoot || Power(z, -0.5) is not { } zRoot)
            return false;
        Matrix<double> inverse = wRoot * wRoot;
        FactorNormalEquations(inverse);

        Step predictor = Direction(inverse, y * 0, z * 0);
        double primal = StepLength(slack, predictor.Slack, wRoot, predictor.W);
        double dual = StepLength(y, predictor.Y, zRoot, predictor.Z);
        double reachable = (slack + (primal * predictor.Slack)).DotProduct(y + (dual * predictor.Y))
            + Inner(w + (primal * predictor.W), z + (dual * predictor.Z));
        double target = Math.Clamp(Math.Pow(reachable / Gap, 2), 1e-3, 1) * Gap / (size + constraints.Count);
        Step step = Direction(
            inverse,
            (target - predictor.Slack.PointwiseMultiply(predictor.Y)).PointwiseDivide(slack),
            (target * inverse) - Symmetric(inverse * predictor.W * predictor.Z));

        (primal, dual) = (StepLength(slack, step.Slack, wRoot, step.W), StepLength(y, step.Y, zRoot, step.Z));
        (w, slack) = (w + (primal * step.W), slack + (primal * step.Slack));
        (z, y) = (z + (dual * step.Z), y + (dual * step.Y));
        return Math.Max(primal, dual) > 1e-4;
    }

    // Aᵀ·diag(y/s)·A, plus the map from ΔW to the symmetric part of W⁻¹·ΔW·Z.
    private void FactorNormalEquations(Matrix<double> inverse)
    {
        double[,] p = inverse.ToArray(), q = z.ToArray();
        for (int i = 0; i < entries.Length; i++)
        {
            (int a, int b) = entries[i];
            for (int j = 0; j <= i; j++)
            {
                (int c, int d) = entries[j];
                normal[(i * entries.Length) + j] = (a == b ? 0.5 : 1) * (c == d ? 0.5 : 1)
                    * ((p[b, c] * q[d, a]) + (p[b, d] * q[c, a]) + (p[a, c] * q[d, b]) + (p[a, d] * q[c, b]));
            }
        }
        for (int index = 0; index < forms.Length; index++)
        {
            (int Entry, double Weight)[] form = forms[index];
            for (int i = 0; i < form.Length; i++)
            {
                double scaled = y[index] / slack[index] * form[i].Weight;
                for (int j = 0; j <= i; j++)
                    normal[(form[i].Entry * entries.Length) + form[j].Entry] += scaled * form[j].Weight;
            }
        }
        Cholesky.Factor(normal, entries.Length);
    }

    // The Newton step that would bring y and Z to the given aims if W did not move.
    private Step Direction(Matrix<double> inverse, Vector<double> aimY, Matrix<double> aimZ)
    {
        double[] change = [.. entries.Select(
            at => (at.Row == at.Column ? 1 : 2) * (aimZ[at.Row, at.Column] - cost[at.Row, at.Column]))];
        for (int index = 0; index < forms.Length; index++)
        {
            foreach ((int entry, double weight) in forms[index])
                change[entry] += aimY[index] * weight;
        }
        Cholesky.Solve(normal, change);
        Matrix<double> deltaW = Matrix<double>.Build.Dense(
            size, size, (a, b) => change[(Math.Max(a, b) * (Math.Max(a, b) + 1) / 2) + Math.Min(a, b)]);
        Vector<double> deltaSlack = Apply(change);
        return new Step(
            deltaW,
            deltaSlack,
            aimZ - z - Symmetric(inverse * deltaW * z),
            aimY - y - y.PointwiseMultiply(deltaSlack).PointwiseDivide(slack));
    }

    private double[] Pack(Matrix<double> matrix) => [.. entries.Select(at => matrix[at.Row, at.Column])];

    private Vector<double> Apply(double[] packed) =>
        Vector<double>.Build.Dense([.. forms.Select(form => form.Sum(term => term.Weight * packed[term.Entry]))]);

    private sealed record Step(Matrix<double> W, Vector<double> Slack, Matrix<double> Z, Vector<double> Y);
}
