using System.Globalization;
using OpenQA.Selenium;
using OpenQA.Selenium.Chrome;

namespace VecComp.Tests.Support;

/// <summary>The system's Chromium, headless and off the network. Without it a test fails.</summary>
internal sealed class Browser : IDisposable
{
    private static readonly string[] Flags =
    [
        "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
        "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--force-prefers-reduced-motion",
        "--window-size=1920,1080",
    ];

    private readonly ChromeDriver driver;

    public Browser()
    {
        Programs.SkipIfQuick();
        var options = new ChromeOptions { BinaryLocation = Find("chromium", "chromium-browser", "google-chrome") };
        options.AddArguments(Environment.IsPrivilegedProcess ? [.. Flags, "--no-sandbox"] : Flags);
        options.SetLoggingPreference(LogType.Browser, LogLevel.Warning);
        var service = ChromeDriverService.CreateDefaultService(Find("chromedriver"));
        service.InitializationTimeout = TimeSpan.FromMinutes(2);
        driver = new ChromeDriver(service, options, TimeSpan.FromMinutes(3));
    }

    /// <summary>The console's warnings and errors since this was last asked.</summary>
    public string[] Complaints() => [.. driver.Manage().Logs.GetLog(LogType.Browser).Select(entry => entry.Message)];

    public void Open(string url) => driver.Navigate().GoToUrl(url);

    /// <summary>Sets the viewport, in CSS pixels. A window cannot be as narrow as a phone.</summary>
    public void Resize(int width, int height) => driver.ExecuteCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        new() { ["width"] = width, ["height"] = height, ["deviceScaleFactor"] = 1, ["mobile"] = width < height });

    public IWebElement Element(string selector) => driver.FindElement(By.CssSelector(selector));

    /// <summary>Read in one step, since the page replaces elements all the time. Empty if there is none.</summary>
    public string Text(string selector) =>
        (string)driver.ExecuteScript("return document.querySelector(arguments[0])?.textContent ?? ''", selector)!;

    public long Count(string selector) =>
        (long)driver.ExecuteScript("return document.querySelectorAll(arguments[0]).length", selector)!;

    /// <param name="member">Of the element, in JavaScript.</param>
    public double Measure(string selector, string member) => Convert.ToDouble(
        driver.ExecuteScript($"return document.querySelector(arguments[0]).{member}", selector),
        CultureInfo.InvariantCulture);

    /// <summary>The texts of those shown that are too small, are cut short, or stick out of their parent.</summary>
    public string[] Illegible(string selector, double leastPixels)
    {
        const string Script = """
            return [...document.querySelectorAll(arguments[0])].filter(element => {
                const [own, room] = [element, element.parentElement].map(one => one.getBoundingClientRect());
                const cut = element instanceof HTMLElement && element.scrollWidth > element.clientWidth + 1;
                const outside = own.left < room.left - 1 || own.right > room.right + 1
                    || own.top < room.top - 1 || own.bottom > room.bottom + 1;
                const small = parseFloat(getComputedStyle(element).fontSize) < arguments[1];
                return element.checkVisibility() && (cut || outside || small);
            }).map(element => element.textContent);
            """;
        return [.. ((IEnumerable<object>)driver.ExecuteScript(Script, selector, leastPixels)!).Cast<string>()];
    }

    public void Await(string selector, string words) => Running.Await(
        () => Text(selector).Contains(words),
        () => $"{selector} holds '{Text(selector)}', not '{words}'. {string.Join(' ', Complaints())}");

    public void Dispose() => driver.Dispose();

    private static string Find(params string[] names)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists)
            ?? throw new FileNotFoundException($"{names[0]} is not on PATH. scripts/test installs it.");
    }
}
