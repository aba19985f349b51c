namespace VecComp.Hosting;

/// <summary>
/// Ties a program to the one that started it. The parent holds the child's standard input open, and the system
/// closes it however the parent ends, even by SIGKILL.
/// </summary>
internal static class ParentWatchdog
{
    public const string Variable = "VECCOMP_STOP_WITH_STDIN";

    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    /// <summary>If the parent asked for it, cancels when standard input ends, and exits after the grace time.</summary>
    public static void Watch(Action stop)
    {
        if (Environment.GetEnvironmentVariable(Variable) is null)
            return;
        new Thread(() =>
        {
            Console.OpenStandardInput().CopyTo(Stream.Null);
            try
            {
                stop();
            }
            catch (ObjectDisposedException)
            {
                // The program was already on its way out.
            }
            Thread.Sleep(Grace);
            Environment.Exit(CommandLine.Failed);
        })
        { Name = "watchdog", IsBackground = true }.Start();
    }
}
