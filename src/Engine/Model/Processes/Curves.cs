namespace Sluice.Engine.Processes;

/// <summary>The factors' values, without their states, for some paths over at most so many consecutive steps.</summary>
internal sealed class Curves(Market market, int steps, int paths)
{
    // A factor's steps lie together, as a forecast writes them.
    private readonly Panel rows = new(market.Names.Count * steps, paths);
    private readonly bool[] areForecast = new bool[market.Names.Count];
    private int first;

    /// <summary>A row for each factor, as in the first rows of a frame.</summary>
    public Panel At(int step) => rows.Every(steps, (step - first) % steps);

    /// <summary>Whether the last forecast had a closed form for a factor. If not, its rows mean nothing.</summary>
    public bool IsForecast(int factor) => areForecast[factor];

    /// <summary>Keeps a frame's values, in place of those of the step that is too far before it.</summary>
    public void Record(int step, Panel frame) => frame.Slice(0, areForecast.Length).CopyTo(At(step));

    /// <summary>Fills in the expected values from a frame's step to another, both included.</summary>
    public void Forecast(int from, int to, Panel frame)
    {
        Debug.Assert(to - from < steps, "One factor's forecast would run into the next's.");
        first = from;
        for (int factor = 0; factor < areForecast.Length; factor++)
            areForecast[factor] = market.Forecast(factor, from, frame, rows.Slice(factor * steps, to - from + 1));
    }
}
