using System.CommandLine;
using VecComp.Files.Settings;
using VecComp.Radio;
using VecComp.Radio.Profiles;

namespace VecComp.Hosting;

internal static class CheckCommand
{
    public static Command Create()
    {
        var command = new Command("check", "Test a radio's locks, rate and levels without transmitting");
        var profileFlags = new ProfileFlags(command);
        var flags = new SettingFlags(command, [new SettingKey("duration", "TIME", "How long to listen [3 s]")]);
        return command.Does((parsed, stop) =>
        {
            RadioProfile profile = profileFlags.Read(parsed);
            double seconds = flags.Read(parsed, path: null).Number("duration", "s", 0.001, 86400) ?? 3;

            // In the simulated air, time passes only for a radio that is not a node.
            using IRadio radio = Radios.OpenToListen(profile, new RadioRole("check", IsNode: false));
            var check = new RadioCheck(profile, Console.Out);
            check.Run(radio, TimeSpan.FromSeconds(seconds), stop);
            if (check.Problems > 0)
                throw new RunException("the radio is not ready. Make the changes shown, then check again.");
            Console.WriteLine("The radio is ready.");
        });
    }
}
