using Spectre.Console;

namespace VecComp.Hosting;

/// <summary>Shows how far a long piece of work has come, when a person is watching standard error.</summary>
internal static class ProgressBar
{
    private static readonly TimeSpan QuietAtFirst = TimeSpan.FromSeconds(0.7);
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(100);

    /// <summary>For work that writes rows. On the terminal they show progress, and a bar would garble them.</summary>
    public static T RunWriting<T>(string outputPath, string title, Func<Action<double>, T> work) =>
        outputPath == "-" && !Console.IsOutputRedirected ? work(_ => { }) : Run(title, work);

    /// <param name="work">Is given something to call with the share done, from 0 to 1.</param>
    public static T Run<T>(string title, Func<Action<double>, T> work)
    {
        if (Console.IsErrorRedirected)
            return work(_ => { });

        double done = 0;
        Task<T> task = Task.Factory.StartNew(
            () => work(share => Volatile.Write(ref done, share)),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        if (Task.WaitAny([task], QuietAtFirst) < 0)
        {
            IAnsiConsole console =
                AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
            console.Progress().AutoClear(true)
                .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(),
                    new RemainingTimeColumn())
                .Start(context =>
                {
                    ProgressTask bar = context.AddTask(Markup.Escape(title), maxValue: 1);
                    while (Task.WaitAny([task], Refresh) < 0)
                        bar.Value = Volatile.Read(ref done);
                });
        }
        return task.GetAwaiter().GetResult();
    }
}
