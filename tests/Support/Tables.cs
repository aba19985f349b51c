using Microsoft.VisualBasic.FileIO;

namespace VecComp.Tests.Support;

/// <summary>Reads the CSV that the programs write, with a parser that is not the product's.</summary>
internal static class Tables
{
    public static Dictionary<string, string>[] Read(string path)
    {
        using var parser = new TextFieldParser(path) { Delimiters = [","] };
        string[] header = parser.ReadFields()!;
        List<Dictionary<string, string>> rows = [];
        while (parser.ReadFields() is { } cells)
        {
            Assert.Equal(header.Length, cells.Length);
            rows.Add(header.Zip(cells).ToDictionary());
        }
        return [.. rows];
    }
}
