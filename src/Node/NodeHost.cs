using System.Runtime.ExceptionServices;
using Serilog;
using VecComp.Files;
using VecComp.Radio;
using VecComp.Radio.Profiles;
using VecComp.Radio.Splitting;
using VecComp.Transceiver.Feeds;
using VecComp.Transceiver.Node;
using VecComp.Transceiver.Results;

namespace VecComp.Node;

/// <summary>Runs the nodes of one radio: one on all of its channels, or several on a share each.</summary>
/// <param name="live">The input can be read only once.</param>
/// <param name="results">Goes to the first node.</param>
internal sealed class NodeHost(NodeLink link, RadioProfile profile, NodeInput input, bool live, ResultInbox? results)
{
    public void Run(CancellationToken cancel)
    {
        int count = NodeList.Count(input);
        if (count == 1 || !live)
        {
            bool one = count == 1 || NodeList.IsOneNode(input, input.Path);
            Run(one ? [input] : NodeList.Nodes(input, profile.Channels), cancel);
            return;
        }

        // The last branch is for a look at the headings.
        var tee = new InputTee(input.Path, count + 1);
        tee.During(() =>
        {
            Task<bool> one = Task.Run(() => NodeList.IsOneNode(input, tee.Paths[count]), cancel);
            if (!one.Wait(TimeSpan.FromSeconds(1), cancel))
                Log.Information("Waiting for the first row of {Input}.", InputFile.NameOf(input.Path));
            one.Wait(cancel);
            NodeInput[] nodes = one.Result ? [input] : NodeList.Nodes(input, profile.Channels);
            for (int branch = nodes.Length; branch <= count; branch++)
                tee.Abandon(branch);
            Run([.. nodes.Zip(tee.Paths, (node, path) => node with { Path = path })], cancel);
        });
    }

    /// <summary>The first node to fail stops the others.</summary>
    private void RunTogether(IEnumerable<NodeEnds> nodes, CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        ExceptionDispatchInfo? first = null;
        List<Thread> threads = [.. nodes.Select(node => new Thread(() => Serve(node)) { Name = "control" })];
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
        first?.Throw();

        void Serve(NodeEnds node)
        {
            try
            {
                link.Run(node, stop.Token);
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref first, ExceptionDispatchInfo.Capture(error), null);
                stop.Cancel();
            }
        }
    }

    private void Run(NodeInput[] nodes, CancellationToken cancel)
    {
        List<IFeed> feeds = [];
        try
        {
            foreach (NodeInput node in nodes)
            {
                NodeList.CheckName(node.NodeName);
                feeds.Add(live
                    ? new LiveFeed(InputFile.NameOf(input.Path), node.FromNow, () => new OwnColumn(node))
                    : new FileFeed(node, cancel));
            }
            if (link.Address is { Token: not null, UsesTls: false, Url.IsLoopback: false })
                Log.Warning("Without TLS, the token crosses the network as plain text.");
            if (nodes.Length == 1)
                link.Run(Ends(0, role => Radios.Open(profile, role)), cancel);
            else
                RunSplit();
        }
        finally
        {
            feeds.ForEach(feed => feed.Dispose());
        }

        NodeEnds Ends(int node, Func<RadioRole, IRadio> open) =>
            new(nodes[node].NodeName, profile.Channels / nodes.Length, open, feeds[node])
            {
                RealTime = profile.KeepsRealTime,
                Results = node == 0 ? results : null,
            };

        void RunSplit()
        {
            var role = RadioRole.Shared(nodes.Select(node => node.NodeName!));
            var splitter = new RadioSplitter(() => Radios.Open(profile, role), nodes.Length);
            RunTogether(nodes.Select((_, node) => Ends(node, _ => splitter.Open(node))), cancel);
        }
    }
}
