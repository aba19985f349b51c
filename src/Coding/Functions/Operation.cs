namespace VecComp.Coding.Functions;

/// <summary>A node of a formula's tree. Nothing but the arithmetic listed here can be reached from a formula.</summary>
internal sealed class Operation
{
    public static IReadOnlyDictionary<string, Func<double, double>> Unary { get; } =
        new Dictionary<string, Func<double, double>>
        {
            ["-"] = x => -x,
            ["!"] = x => Truth(x == 0),
            ["abs"] = Math.Abs,
            ["sign"] = x => Truth(x > 0) - Truth(x < 0),
            ["floor"] = Math.Floor,
            ["ceil"] = Math.Ceiling,
            ["round"] = x => Math.Floor(x + 0.5),
            ["sqrt"] = Math.Sqrt,
            ["exp"] = Math.Exp,
            ["ln"] = Math.Log,
            ["log2"] = Math.Log2,
            ["log10"] = Math.Log10,
            ["sin"] = Math.Sin,
            ["cos"] = Math.Cos,
            ["tan"] = Math.Tan,
            ["atan"] = Math.Atan,
            ["tanh"] = Math.Tanh,
        };

    public static IReadOnlyDictionary<string, Func<double, double, double>> Binary { get; } =
        new Dictionary<string, Func<double, double, double>>
        {
            ["+"] = (x, y) => x + y,
            ["-"] = (x, y) => x - y,
            ["*"] = (x, y) => x * y,
            ["/"] = (x, y) => x / y,
            ["%"] = (x, y) => x % y,
            ["<"] = (x, y) => Truth(x < y),
            ["<="] = (x, y) => Truth(x <= y),
            [">"] = (x, y) => Truth(x > y),
            [">="] = (x, y) => Truth(x >= y),
            ["=="] = (x, y) => Truth(x == y),
            ["!="] = (x, y) => Truth(x != y),
            ["&&"] = (x, y) => Truth(x != 0 && y != 0),
            ["||"] = (x, y) => Truth(x != 0 || y != 0),
            ["pow"] = Math.Pow,
            ["atan2"] = Math.Atan2,
            ["min"] = Math.Min,
            ["max"] = Math.Max,
        };

    private readonly string name;
    private readonly Operation[] operands;
    private readonly Func<double, double>? unary;
    private readonly Func<double, double, double>? binary;
    private readonly double constant;
    private readonly int node = -1;

    private Operation(
        string name, Operation[] operands, Func<double, double>? unary = null,
        Func<double, double, double>? binary = null) =>
        (this.name, this.operands, this.unary, this.binary) = (name, operands, unary, binary);

    private Operation(double constant, int node)
        : this("", []) => (this.constant, this.node) = (constant, node);

    /// <summary>The operations that are written as calls.</summary>
    public static IEnumerable<string> Named =>
        Binary.Keys.Concat(Unary.Keys).Where(key => char.IsLetter(key[0])).Prepend("if");

    /// <summary>The nodes whose readings it uses, some perhaps more than once.</summary>
    public IEnumerable<int> Nodes => node >= 0 ? [node] : operands.SelectMany(operand => operand.Nodes);

    public static Operation Constant(double value) => new(value, -1);

    public static Operation Reading(int node) => new(0, node);

    /// <summary>Null if there is no such operation on so many operands.</summary>
    public static Operation? Apply(string name, params Operation[] operands) => operands.Length switch
    {
        3 when name == "if" => new Operation(name, operands),
        1 when Unary.TryGetValue(name, out Func<double, double>? unary) => new Operation(name, operands, unary),
        >= 2 when IsUnordered(name) => new Operation(
            name, [.. operands.SelectMany(each => each.name == name ? each.operands : [each])], null, Binary[name]),
        2 when Binary.TryGetValue(name, out Func<double, double, double>? binary) =>
            new Operation(name, operands, null, binary),
        _ => null,
    };

    /// <summary>NaN wherever a step that counts has no finite value, even if a comparison would hide that.</summary>
    public double Evaluate(ReadOnlySpan<double> readings)
    {
        if (operands.Length == 0)
            return node < 0 ? constant : readings[node];
        double value = operands[0].Evaluate(readings);
        if (!double.IsFinite(value))
            return double.NaN;
        if (unary is not null)
            return unary(value);
        if (binary is null)
            return operands[value != 0 ? 1 : 2].Evaluate(readings);
        for (int index = 1; index < operands.Length; index++)
        {
            // As in C, a condition that is already settled guards what follows it.
            if ((name == "&&" && value == 0) || (name == "||" && value != 0))
                return Truth(value != 0);
            double next = operands[index].Evaluate(readings);
            if (!double.IsFinite(next))
                return double.NaN;
            value = binary(value, next);
        }
        return value;
    }

    /// <summary>Canonical form: equal for formulas that differ only in the order of commuting operands.</summary>
    public string Canonical(Func<int, int> renumber)
    {
        if (operands.Length == 0)
            return node < 0 ? $"{constant:R}" : $"s{renumber(node)}";
        IEnumerable<string> parts = operands.Select(operand => operand.Canonical(renumber));
        return $"{name}({string.Join(',', IsUnordered(name) ? parts.Order(StringComparer.Ordinal) : parts)})";
    }

    private static bool IsUnordered(string name) => name is "+" or "*" or "min" or "max";

    private static double Truth(bool condition) => condition ? 1 : 0;
}
