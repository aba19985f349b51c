using System.Globalization;
using System.Text.RegularExpressions;
using NCalc;
using NCalc.Exceptions;

namespace VecComp.Coding.Functions;

/// <summary>Reads a formula over s1 to sK. NCalc only parses; its far more powerful evaluator never runs.</summary>
internal sealed partial class FormulaParser(string text, int nodes)
{
    public const int MaximumLength = 4096;
    public const int MaximumBrackets = 32;
    public const int MaximumDepth = 512;

    public static Operation Parse(string text, int nodes) => new FormulaParser(text, nodes).Parse();

    /// <summary>Whether a text speaks of any node's reading.</summary>
    public static bool MentionsReading(string text) => ReadingName().IsMatch(text);

    [GeneratedRegex(@"\bs_?([0-9]{1,6})\b", RegexOptions.IgnoreCase)]
    private static partial Regex ReadingName();

    [GeneratedRegex(@"[^\sA-Za-z0-9_.,+\-*/%^()<>=!&|?:]")]
    private static partial Regex Foreign();

    [GeneratedRegex(@"(?>([-+!]|not)\s*){33}", RegexOptions.IgnoreCase)]
    private static partial Regex ManySigns();

    // NCalc would take the sign of -2^x for part of the number, and raise that.
    [GeneratedRegex(@"(?<![0-9.][eE]|\*\*\s*)-(?=[0-9.])")]
    private static partial Regex SignOfNumber();

    // Nor does it read a negated name as an exponent.
    [GeneratedRegex(@"(?<=\*\*\s*)-\s*[A-Za-z]\w*\b(?!\s*(\(|\*\*))")]
    private static partial Regex NegatedExponent();

    private Operation Parse()
    {
        if (text.Length > MaximumLength)
            throw Error($"it is longer than the limit of {MaximumLength:N0} characters. Use a table or an affine map.");
        if (Foreign().Match(text) is { Success: true } foreign)
        {
            throw Error(
                $"{Spelling.Quote(foreign.Value)} has no meaning in a formula, which is arithmetic on s1 to s{nodes}.");
        }

        // The parser recurses on these, and an overflow of the stack cannot be caught.
        int depth = 0;
        if (text.Any(letter => (depth += letter switch { '(' => 1, ')' => -1, _ => 0 }) > MaximumBrackets)
            || ManySigns().IsMatch(text)
            || text.Count(letter => letter == '?') > MaximumBrackets)
        {
            throw Error($"it is nested more than {MaximumBrackets} deep. Simplify it, or use a table.");
        }
        try
        {
            // To NCalc ^ is exclusive or; to everyone who writes a formula it is a power.
            string powers = NegatedExponent().Replace(text.Replace("^", "**", StringComparison.Ordinal), "($0)");
            var expression = new Expression(SignOfNumber().Replace(powers, "- "), ExpressionOptions.NoCache);
            return !expression.HasErrors() ? Convert(expression.LogicalExpression!, 0) : throw Unreadable();
        }
        catch (NCalcException)
        {
            throw Unreadable();
        }
    }

    private Operation Convert(LogicalExpression expression, int depth)
    {
        Operation Apply(string name, params IEnumerable<LogicalExpression> operands) =>
            Operation.Apply(name, [.. operands.Select(operand => Convert(operand, depth + 1))])
                ?? throw Error(
                    $"{Spelling.Quote(name)} is not available with {operands.Count()} arguments. Choose from " +
                    $"{string.Join(", ", Operation.Named)}.");

        if (depth > MaximumDepth)
            throw Error($"it chains more than {MaximumDepth} operations. Group them in brackets.");
        return expression switch
        {
            ValueExpression { Value: int or long or double or decimal or bool } number =>
                Operation.Constant(System.Convert.ToDouble(number.Value, CultureInfo.InvariantCulture)),
            Identifier { Name: var name } => Variable(name),
            UnaryExpression { Type: UnaryExpressionType.Negate } negation => Apply("-", negation.Expression),
            UnaryExpression { Type: UnaryExpressionType.Not } negation => Apply("!", negation.Expression),
            BinaryExpression binary when Symbol(binary.Type) is { } symbol =>
                Apply(symbol, binary.LeftExpression, binary.RightExpression),
            TernaryExpression choice =>
                Apply("if", choice.LeftExpression, choice.MiddleExpression, choice.RightExpression),
            NCalc.Function call => Apply(call.Identifier.Name.ToLowerInvariant(), call.Parameters),
            _ => throw Unreadable(),
        };
    }

    private static string? Symbol(BinaryExpressionType type) => type switch
    {
        BinaryExpressionType.Plus => "+",
        BinaryExpressionType.Minus => "-",
        BinaryExpressionType.Times => "*",
        BinaryExpressionType.Div => "/",
        BinaryExpressionType.Modulo => "%",
        BinaryExpressionType.Exponentiation => "pow",
        BinaryExpressionType.Lesser => "<",
        BinaryExpressionType.LesserOrEqual => "<=",
        BinaryExpressionType.Greater => ">",
        BinaryExpressionType.GreaterOrEqual => ">=",
        BinaryExpressionType.Equal => "==",
        BinaryExpressionType.NotEqual => "!=",
        BinaryExpressionType.And => "&&",
        BinaryExpressionType.Or => "||",
        _ => null,
    };

    private Operation Variable(string name)
    {
        if (name.Equals("pi", StringComparison.OrdinalIgnoreCase))
            return Operation.Constant(Math.PI);
        Match match = ReadingName().Match(name);
        int node = match.Success ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : 0;
        return node >= 1 && node <= nodes
            ? Operation.Reading(node - 1)
            : throw Error($"{Spelling.Quote(name)} is unknown. The readings are s1 to s{nodes}.");
    }

    private InputException Unreadable() =>
        Error("it cannot be read as arithmetic. Write it like 2*s1 + max(s2, s3)^2.");

    private InputException Error(string problem) => FunctionSpecs.Error(text, problem);
}
