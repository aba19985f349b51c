using VecComp.Files.Readings;
using VecComp.Files.Settings;
using VecComp.Files.Tables;

namespace VecComp.Link.Jobs;

/// <summary>Gives a job's named nodes the columns of those names, as a testbed's nodes take their places.</summary>
internal static class NamedNodes
{
    /// <summary>The columns that are the job's nodes, in the nodes' order; null for every numeric one.</summary>
    public static IReadOnlyList<string>? ColumnsOf(SettingsFile job, ReadingsSource source)
    {
        IReadOnlyList<string>? columns = job.List("columns") is [_, ..] listed ? listed : null;
        if (job.List("nodes") is not [_, ..] names || !Job.AreNodeNames(names))
            return columns;

        using var table = TableReader.Open(source.Path, source.Name);
        IReadOnlyList<TableColumn> offered = columns is null ? table.Columns : ColumnRoles.Choose(table, columns).Nodes;
        HashSet<string> headings = [.. offered.Select(column => Spelling.FoldHeading(column.Name))];
        ILookup<bool, string> found = names.ToLookup(name => headings.Contains(Spelling.FoldHeading(name)));
        if (!found.Contains(true) || !found.Contains(false))
            return found.Contains(true) ? names : columns;
        throw job.Error(
            "nodes",
            $"the node {Spelling.Quote(found[true].First())} has a column of its name in " +
            $"{(columns is null ? source.Name : "--columns")}, but {Spelling.Quote(found[false].First())} has none. " +
            $"Name every node after one of {Spelling.OneLine(string.Join(", ", offered.Select(c => c.Name)), 200)}.");
    }
}
