using System.Numerics.Tensors;
using VecComp.Dsp;

namespace VecComp.Link.Schemes.Noncoherent;

/// <summary>One look at a cell: the energy on its subcarrier, and what that would be if the cell were empty.</summary>
internal readonly record struct Look(double Energy, double Floor);

/// <summary>
/// A frame's energies, averaged over the antennas, and their noise floor. The cells that are always empty give the
/// noise, and the share of its neighbours' energy that leaks into a subcarrier. A spur adds to that on its own
/// subcarriers.
/// </summary>
internal sealed class CellEnergies(Demodulator demodulator, int antennas)
{
    /// <summary>Fewer rows show neither the leakage nor the diversity.</summary>
    public const int LeastRows = 32;

    /// <summary>A cell whose other looks hold less than this many times the noise is taken as empty.</summary>
    private const double QuietRatio = 2;

    private readonly LoLeakageCanceller canceller = new();
    private readonly double[] excess = new double[Ofdm.Subcarriers];
    private readonly int[] quietLooks = new int[Ofdm.Subcarriers];
    private Planes energies = new(1, Ofdm.Subcarriers);
    private CellMap cells;
    private double leak;

    public double Noise { get; private set; }

    public double this[(int Symbol, int Subcarrier) place] => energies[place.Symbol][place.Subcarrier];

    public void Measure(Capture capture, CellMap map, int rows)
    {
        cells = map;
        if (energies.Rows < cells.Frame.Symbols)
            energies = new Planes(cells.Frame.Symbols, Ofdm.Subcarriers);
        energies.All.Clear();
        demodulator.Assume(capture);
        for (int symbol = 0; symbol < cells.Frame.Symbols; symbol++)
        {
            ComplexPlanes subcarriers = demodulator.Symbol(symbol);
            int window = (int)(demodulator.WindowSample(symbol) - capture.StartSample);
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                ComplexSpan band = subcarriers[antenna].Slice(0, Ofdm.Subcarriers);
                canceller.Cancel(capture.Samples[antenna].Slice(window, Fft.Size), band);
                Vectors.AddPower(band, energies[symbol]);
            }
        }
        TensorPrimitives.Divide(energies.All, antennas, energies.All);
        MeasureNoise(rows);
        MeasureExcess(rows);
    }

    /// <summary>Over its looks.</summary>
    public double Mean(int cell)
    {
        double sum = 0;
        for (int look = 0; look < cells.Looks; look++)
            sum += this[cells.Place(cell, look)];
        return sum / cells.Looks;
    }

    public Look LookAt(int cell, int look)
    {
        (int Symbol, int Subcarrier) place = cells.Place(cell, look);
        return new Look(this[place], Noise + excess[place.Subcarrier] + (leak * Neighbours(place)));
    }

    /// <summary>Weighted as inter-carrier interference falls.</summary>
    private double Neighbours((int Symbol, int Subcarrier) place)
    {
        (int symbol, int subcarrier) = place;
        Span<float> band = energies[symbol];
        double sum = 0;
        for (int apart = 1; apart <= 3; apart++)
        {
            sum += ((subcarrier >= apart ? band[subcarrier - apart] : 0)
                + (subcarrier + apart < band.Length ? band[subcarrier + apart] : 0)) / (apart * apart);
        }
        return sum;
    }

    /// <summary>A straight line through the empty cells' energies against their neighbours'.</summary>
    private void MeasureNoise(int rows)
    {
        double x = 0, y = 0, xx = 0, xy = 0, share = 1.0 / (rows * cells.Looks);
        for (int index = 0; index < rows * cells.Looks; index++)
        {
            (int, int) place = cells.Place(cells.CellOf(index / cells.Looks, cells.Empty), index % cells.Looks);
            (double energy, double near) = (share * this[place], Neighbours(place));
            (x, y, xx, xy) = (x + (share * near), y + energy, xx + (share * near * near), xy + (near * energy));
        }
        leak = rows < LeastRows || xx <= x * x ? 0 : Math.Clamp((xy - (x * y)) / (xx - (x * x)), 0, y / (2 * x));
        Noise = y - (leak * x) + 1e-12;
    }

    /// <summary>Decision-directed: a look counts if its cell is always empty, or quiet in its other looks.</summary>
    private void MeasureExcess(int rows)
    {
        Array.Clear(excess);
        Array.Clear(quietLooks);
        for (int index = 0; index < rows * cells.PerRow; index++)
        {
            int level = index % cells.PerRow, cell = cells.CellOf(index / cells.PerRow, level);
            double total = cells.Looks * Mean(cell);
            for (int look = 0; look < cells.Looks; look++)
            {
                (int Symbol, int Subcarrier) place = cells.Place(cell, look);
                if (level != cells.Empty && !(total - this[place] < QuietRatio * Noise * (cells.Looks - 1)))
                    continue;
                excess[place.Subcarrier] += this[place];
                quietLooks[place.Subcarrier]++;
            }
        }
        for (int subcarrier = 0; subcarrier < excess.Length; subcarrier++)
        {
            double mean = excess[subcarrier] / quietLooks[subcarrier];
            bool raised = mean > Noise * Significance.Threshold(Math.Max(1, quietLooks[subcarrier]) * antennas, 3);
            excess[subcarrier] = raised ? mean - Noise : 0;
        }
    }
}
