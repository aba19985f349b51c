namespace VecComp.ComputationPoint.Dashboard;

internal static class BoundedQueues
{
    /// <summary>Adds an item, and drops the oldest if that makes too many.</summary>
    public static void Keep<T>(this Queue<T> queue, T item, int most)
    {
        queue.Enqueue(item);
        if (queue.Count > most)
            queue.Dequeue();
    }
}
