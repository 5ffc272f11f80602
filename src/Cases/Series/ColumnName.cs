using NodaTime;

namespace Sluice.Cases.Series;

/// <summary>
/// What a header cell says about its column. Words are found in "Delivery Date", "delivery_date" and "DeliveryDate" alike.
/// </summary>
internal sealed class ColumnName
{
    private readonly string text;
    private readonly string[] words;

    public ColumnName(string name)
    {
        text = name[..Math.Min(name.Length, 200)];
        bool StartsWord(int i) => i > 0 && char.IsUpper(text[i]) && char.IsLower(text[i - 1]);
        words = string.Concat(text.Select((c, i) => !char.IsLetter(c) ? " " : StartsWord(i) ? $" {c}" : $"{c}"))
            .ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }

    public bool SaysTime => Says(
        "date", "datum", "fecha", "datetime", "time", "zeit", "timestamp", "day", "tag", "month", "monat", "year", "jahr",
        "period", "delivery", "mtu", "start");

    public bool SaysHour => Says("hour", "hours", "hr", "he", "hourending", "stunde", "heure", "hora", "ora", "period", "interval", "sp");

    public bool SaysEnd => Says("end", "ending", "he", "hourending", "to", "until", "ende", "bis");

    /// <summary>Publishers write CET for central Europe's local clock, summer and winter.</summary>
    public bool SaysCet => Says("cet", "cest", "mez", "mesz");

    /// <summary>The offset in a name such as <c>Time (UTC)</c> or <c>GMT+1</c>, if any.</summary>
    public DateTimeZone? Zone
    {
        get
        {
            string packed =
                text.ToUpperInvariant().Replace("GMT", "UTC", StringComparison.Ordinal).Replace(" ", "", StringComparison.Ordinal);
            if (!Says("utc", "gmt") || packed.Split("UTC") is not [_, string after, ..])
                return null;
            string offset = new([.. after.TakeWhile(c => c is '+' or '-' or ':' || char.IsAsciiDigit(c))]);
            return DateTimeZone.ForOffset(Offset.FromSeconds(ClockText.Offset(offset) ?? 0));
        }
    }

    /// <summary>The form in which names are compared: lower case, with single spaces for spaces and underscores.</summary>
    public static string Plain(string name) => string.Join(' ',
        name.TrimStart('#').ToLowerInvariant().Split([' ', '_', '\r', '\n', '\t', '\u00A0'], StringSplitOptions.RemoveEmptyEntries));

    public bool Says(params string[] any) => Array.Exists(words, any.Contains);
}
