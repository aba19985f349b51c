// Trains one classifier twice on the same devices: with their updates averaged by the simulated air, and exactly.
//
//     dotnet run --project examples/federated-averaging

using FederatedAveraging;
using VecComp.Library;

const int Devices = 10;
const int Rounds = 8;

// An update is sent as a level from -1 to 1. The air may add errors, as long as they stay below the quantiser's.
var job = JobSettings.Parse("""
    functions = ["mean"]
    range = "-1:1"
    levels = 256
    target = "quantiser"
    snr = "20 dB"
    """);

var task = new SyntheticTask(seed: 1);
Example[][] devices = [.. Enumerable.Range(0, Devices).Select(device => task.Draw(40, (device + 0.5) / Devices))];
Example[] test = task.Draw(2000, 0.5);
Classifier overAir = Classifier.Untrained, exact = Classifier.Untrained;

Console.WriteLine($"{Devices} devices, {SyntheticTask.Features} weights, synthetic data, simulated air.");
Console.WriteLine("round  accuracy: air   exact   test loss: air   exact   ok rows");
for (int round = 1; round <= Rounds; round++)
{
    // A new seed is a new channel.
    var run = Simulation.Run(job.With("seed", round), Updates(overAir));
    overAir = overAir.Plus(run.Rows.Select(row => double.IsNaN(row.Values["mean"]) ? 0 : row.Values["mean"]));
    exact = exact.Plus(Updates(exact).Select(row => row.Average()));
    Console.WriteLine(
        $"{round,5}  {overAir.Accuracy(test),13:F3}  {exact.Accuracy(test),6:F3}  " +
        $"{overAir.Loss(test),15:F4}  {exact.Loss(test),6:F4}  " +
        $"{run.Rows.Count(row => row.Status == ResultStatus.Ok),8}");
}

// A row for each weight, and a column for each device.
double[][] Updates(Classifier model)
{
    double[][] byDevice = [.. devices.Select(model.UpdateFrom)];
    return [.. Enumerable.Range(0, SyntheticTask.Features)
        .Select(weight => byDevice.Select(own => own[weight]).ToArray())];
}
