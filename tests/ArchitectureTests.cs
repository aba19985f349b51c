using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using VecComp.Tests.Support;

namespace VecComp.Tests;

/// <summary>The layers of docs/architecture.md.</summary>
public partial class ArchitectureTests
{
    /// <summary>Each project, and all that it may use. A project uses only those above it in this list.</summary>
    private static readonly OrderedDictionary<string, string> Uses = new()
    {
        ["Common"] = "",
        ["Simd"] = "",
        ["Files"] = "Common",
        ["Channels"] = "Common Files",
        ["Dsp"] = "Common Simd",
        ["Coding"] = "Common Simd Files",
        ["Radio"] = "Common Simd Files",
        ["Air"] = "Common Simd Files Channels Dsp Radio",
        ["Link"] = "Common Simd Files Channels Dsp Coding",
        ["Protocol"] = "Common Files Link",
        ["Transceiver"] = "Common Simd Files Channels Dsp Coding Radio Link Protocol",
        ["Simulator"] = "Common Simd Files Channels Dsp Coding Radio Air Link Protocol Transceiver",
        ["Hosting"] = "Common Simd Files Radio Protocol",
        ["Node"] = "Common Files Radio Protocol Transceiver Hosting",
        ["ComputationPoint"] = "Common Simd Files Channels Dsp Coding Radio Link Protocol Transceiver Hosting",
        ["Workbench"] = "Common Simd Files Channels Dsp Coding Radio Air Link Protocol Transceiver Simulator Hosting " +
            "ComputationPoint",
        ["Library"] = "Common Files Coding Radio Link Protocol Transceiver Simulator",
    };

    public static TheoryData<string> Projects => [.. Uses.Keys];

    [Fact]
    public void Every_project_has_its_place_and_uses_only_lower_ones()
    {
        Assert.Equal(
            Directory.GetDirectories(Repository.PathOf("src")).Select(Path.GetFileName).Order(), Uses.Keys.Order());
        Assert.All(Uses.Keys, project =>
            Assert.All(UsedBy(project), used => Assert.InRange(Uses.IndexOf(used), 0, Uses.IndexOf(project) - 1)));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_uses_no_other_and_shows_its_internals_only_to_its_users(string project)
    {
        Assembly assembly = Assembly.Load(AssemblyOf(project));
        Assert.Subset(
            UsedBy(project).Select(AssemblyOf).ToHashSet(),
            ReferencesOf(assembly).Intersect(Uses.Keys.Select(AssemblyOf)).ToHashSet());
        Assert.Equal(
            Uses.Keys.Where(user => UsedBy(user).Contains(project)).Concat(["Tests", "Benchmarks"])
                .Select(AssemblyOf).Order(),
            assembly.GetCustomAttributes<InternalsVisibleToAttribute>().Select(friend => friend.AssemblyName).Order());
    }

    [Theory]
    [InlineData("Link", "System.CommandLine", "Grpc", "Google.Protobuf", "System.Net", "Microsoft.AspNetCore")]
    [InlineData("Transceiver", "System.CommandLine", "Microsoft.AspNetCore")]
    [InlineData("Simulator", "System.CommandLine", "Microsoft.AspNetCore")]
    [InlineData("Protocol", "System.CommandLine", "Microsoft.AspNetCore")]
    public void The_lower_layers_have_no_command_line_and_no_server(string project, params string[] forbidden) =>
        Assert.DoesNotContain(
            ReferencesOf(Assembly.Load(AssemblyOf(project))),
            name => forbidden.Any(start => name.StartsWith(start, StringComparison.Ordinal)));

    [Theory]
    [InlineData("Link")]
    [InlineData("Transceiver")]
    [InlineData("Node")]
    [InlineData("ComputationPoint")]
    public void No_code_outside_the_schemes_names_one(string project)
    {
        string[] files = [.. Directory
            .GetFiles(Repository.PathOf($"src/{project}"), "*.cs", SearchOption.AllDirectories)
            .Where(file => !file.Contains("/Schemes/"))];
        Assert.NotEmpty(files);
        Assert.DoesNotContain(files, file => NamedScheme().IsMatch(File.ReadAllText(file)));
        Assert.Matches(NamedScheme(), File.ReadAllText(Repository.PathOf("src/Link/Schemes/SchemeList.cs")));
    }

    [Theory]
    [InlineData("Link", "Job.cs")]
    [InlineData("Transceiver")]
    [InlineData("ComputationPoint", "LiveRun.cs")]
    public void Only_the_job_and_the_simulated_latency_touch_the_true_conditions(
        string project, params string[] files) =>
        Assert.Equal(
            files,
            Directory.GetFiles(Repository.PathOf($"src/{project}"), "*.cs", SearchOption.AllDirectories)
                .Where(file => Regex.IsMatch(File.ReadAllText(file), "TrueConditions|ChannelTrace")).Select(
                    Path.GetFileName));

    private static string[] UsedBy(string project) => Uses[project].Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static IEnumerable<string> ReferencesOf(Assembly assembly) =>
        assembly.GetReferencedAssemblies().Select(reference => reference.Name!);

    private static string AssemblyOf(string project) => project switch
    {
        "Node" => "veccomp-node",
        "ComputationPoint" => "veccomp-cp",
        "Workbench" => "veccomp",
        _ => $"VecComp.{project}",
    };

    [GeneratedRegex(
        """SchemeList\.(Paper|Mmse|Aligned|Reciprocal|Noncoherent)|Schemes\.[A-Z]\w*;|Duty\.Send|""" +
        "\"(paper|mmse|aligned|reciprocal|noncoherent)\"")]
    private static partial Regex NamedScheme();
}
