namespace FederatedAveraging;

/// <summary>Logistic regression.</summary>
internal sealed class Classifier(double[] weights)
{
    private const int LocalSteps = 5;
    private const double LearningRate = 0.2;

    public static Classifier Untrained => new(new double[SyntheticTask.Features]);

    public Classifier Plus(IEnumerable<double> update) =>
        new([.. weights.Zip(update, (weight, step) => weight + step)]);

    /// <summary>How far a few steps of gradient descent on one device's examples move each weight.</summary>
    public double[] UpdateFrom(Example[] examples)
    {
        double[] update = new double[weights.Length];
        for (int step = 0; step < LocalSteps; step++)
        {
            Classifier local = Plus(update);
            foreach (Example example in examples)
            {
                double pull = LearningRate * example.Label / (1 + Math.Exp(local.Margin(example))) / examples.Length;
                for (int feature = 0; feature < update.Length; feature++)
                    update[feature] += pull * example.Features[feature];
            }
        }
        return update;
    }

    public double Accuracy(Example[] examples) => examples.Average(example => Margin(example) > 0 ? 1.0 : 0);

    public double Loss(Example[] examples) => examples.Average(example => Math.Log(1 + Math.Exp(-Margin(example))));

    private double Margin(Example example) =>
        example.Label * weights.Zip(example.Features, (weight, feature) => weight * feature).Sum();
}
