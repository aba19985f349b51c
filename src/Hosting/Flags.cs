using System.CommandLine;

namespace VecComp.Hosting;

/// <summary>Each method adds a flag or an argument to a command, and returns it for reading its value.</summary>
internal static class Flags
{
    /// <param name="value">What the help calls the flag's value.</param>
    public static Option<T> AddFlag<T>(this Command command, string name, string? value, string help)
    {
        var option = new Option<T>(name) { Description = help, HelpName = value };
        command.Options.Add(option);
        return option;
    }

    public static Option<string> AddFlag(this Command command, string name, string value, string help) =>
        command.AddFlag<string>(name, value, help);

    public static Option<bool> AddSwitch(this Command command, string name, string help) =>
        command.AddFlag<bool>(name, null, help);

    public static Argument<string?> AddOptionalArgument(this Command command, string name, string help)
    {
        var argument = new Argument<string?>(name) { Description = help, Arity = ArgumentArity.ZeroOrOne };
        command.Arguments.Add(argument);
        return argument;
    }

    public static Argument<string?> AddJobFile(this Command command, string what = "A job file") =>
        command.AddOptionalArgument("JOB.toml", $"{what}; each flag overrides its key of the same name");
}
