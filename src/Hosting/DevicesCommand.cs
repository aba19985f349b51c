using System.CommandLine;
using Serilog;
using VecComp.Radio.Profiles;
using VecComp.Radio.Soapy;

namespace VecComp.Hosting;

internal static class DevicesCommand
{
    private static readonly string[] Identifying =
        ["driver", "remote", "remote:driver", "type", "remote:type", "serial", "addr"];

    public static Command Create()
    {
        var device = new Option<string>("--device")
        {
            Description = "Only radios that match, such as driver=uhd. Without it, drivers also search the network",
            HelpName = "ARGS",
        };
        var command = new Command("devices", "List the radios that SoapySDR finds") { device };
        return command.Does((parsed, _) => List(new DeviceArguments(parsed.GetValue(device) ?? "")));
    }

    private static void List(DeviceArguments filter)
    {
        List<OrderedDictionary<string, string>> radios = SoapyLibrary.Find(filter);
        foreach (OrderedDictionary<string, string> radio in radios)
        {
            IEnumerable<string> pairs = Identifying.Where(key => radio.GetValueOrDefault(key, "") != "")
                .Select(key => $"{key}={radio[key]}");
            Console.WriteLine(Spelling.OneLine(radio.GetValueOrDefault("label", "A radio"), 200));
            Console.WriteLine($"    device = \"{Spelling.OneLine(string.Join(',', pairs), 400)}\"");
        }
        if (radios.Count > 0)
            return;

        string[] modules = [.. SoapyLibrary.Load(filter).Select(path => Path.GetFileName(path))];
        Log.Information(
            "No radio was found. SoapySDR's modules are: {Modules:l}. A USRP needs soapysdr-module-uhd and its images "
            + "(uhd_images_downloader), a LimeSDR soapysdr-module-lms7. Check also the cable, the USB permissions, and "
            + "that no other program holds the radio.",
            modules is [] ? "none" : string.Join(", ", modules));
    }
}
