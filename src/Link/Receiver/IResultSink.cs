namespace VecComp.Link.Receiver;

/// <summary>Takes the frames whose rows stand, in order, from a live run or a recording.</summary>
internal interface IResultSink
{
    void Accept(Reception reception);
}
