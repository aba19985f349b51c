using VecComp.Files.Results;

namespace VecComp.Simulator;

/// <summary>A result beside the truth, which only a simulation knows. One object is reused for every row.</summary>
internal sealed class ScoredRow(int nodes, int labels, int columns)
{
    /// <summary>Counted from 1.</summary>
    public long Number { get; set; }

    public double[] Readings { get; } = new double[nodes];

    public string[] Labels { get; } = new string[labels];

    public double[] Values { get; } = new double[columns];

    /// <summary>The functions of the values that the readings' levels stand for.</summary>
    public double[] Truth { get; } = new double[columns];

    public int Nodes { get; set; }

    public RowStatus Status { get; set; }

    /// <summary>Every value and the count of nodes are the true ones.</summary>
    public bool Exact { get; set; }

    public void WriteTo(ResultWriter writer) => writer.Write(Number, Labels, Values, Nodes, Status);
}
