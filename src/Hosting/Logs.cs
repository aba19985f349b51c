using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace VecComp.Hosting;

/// <summary>Sets up Serilog's static logger: plain lines on standard error, and dated ones in any log file.</summary>
internal static class Logs
{
    public static void Start(string? filePath = null)
    {
        LoggerConfiguration configuration = new LoggerConfiguration().MinimumLevel.Debug()
            .WriteTo.Sink(new StandardError(), LogEventLevel.Information);
        if (filePath is not null)
        {
            configuration.WriteTo.File(
                filePath,
                outputTemplate: "{Timestamp:o} {Level:u3} {Message:lj}{NewLine}{Exception}",
                formatProvider: CultureInfo.InvariantCulture,
                fileSizeLimitBytes: 64 << 20,
                rollOnFileSizeLimit: true,
                retainedFileCountLimit: 4);
        }
        Log.CloseAndFlush();
        Log.Logger = configuration.CreateLogger();
    }

    private sealed class StandardError : ILogEventSink
    {
        private readonly Serilog.Formatting.Display.MessageTemplateTextFormatter formatter =
            new("{Message:lj}", CultureInfo.InvariantCulture);

        public void Emit(LogEvent logEvent)
        {
            using var line = new StringWriter();
            line.Write(logEvent.Level switch
            {
                LogEventLevel.Warning => "warning: ",
                >= LogEventLevel.Error => "error: ",
                _ => "",
            });
            formatter.Format(logEvent, line);
            Console.Error.WriteLine(line.ToString());
        }
    }
}
