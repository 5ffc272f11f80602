using MathNet.Numerics.Distributions;
using NodaTime;
using Sluice.Engine.Storage;

namespace Sluice.Engine.Tests;

/// <summary>Histories whose laws are known, and are not those of the model that is fitted to them.</summary>
internal static class MadeUpMarket
{
    public const double SpikeSize = 500;

    /// <summary>Berlin's clocks go back on the fourth day.</summary>
    public static LocalDateTime Autumn { get; } = new(2024, 10, 24, 0, 0);

    public static TimeGrid Grid(LocalDateTime start, int days, int minutes = 60) =>
        new(start, start.PlusDays(days), minutes == 1440 ? Period.FromDays(1) : Period.FromMinutes(minutes), "Europe/Berlin");

    /// <summary>An evening peak on working days, and a trough at noon that is deepest in summer.</summary>
    public static double Usual(LocalDateTime when)
    {
        double Bump(double hour) => Math.Exp(-Math.Pow((when.Hour + (when.Minute / 60.0) - hour) / 2, 2) / 2);
        double summer = (1 - Math.Cos(2 * Math.PI * when.DayOfYear / 365)) / 2;
        return 50 + ((int)when.DayOfWeek <= 5 ? 50 * Bump(19) : 0) - ((20 + (50 * summer)) * Bump(13));
    }

    /// <summary>The usual price, a level that lasts for days, a quick error and spikes of one step.</summary>
    public static Observations Power(TimeGrid time, int before, int seed, double noise = 1, double spikeChance = 0)
    {
        var random = new MathNet.Numerics.Random.MersenneTwister(seed);
        double level = 0, error = 0;
        return new Observations(-before, [.. Enumerable.Range(-before, before + time.Steps).Select(step =>
        {
            level = Normal.Sample(random, 0.99 * level, 1.5 * noise);
            error = Normal.Sample(random, 0.7 * error, 4 * noise);
            double spike = random.NextDouble() < spikeChance ? SpikeSize : 0;
            return (double?)(Usual(time.Extended(step).LocalDateTime) + level + error + spike);
        })]);
    }

    /// <summary>A reverting log-normal price, quoted on working days only.</summary>
    public static Observations Gas(TimeGrid time, int before, int seed)
    {
        var random = new MathNet.Numerics.Random.MersenneTwister(seed);
        double log = 0;
        return new Observations(-before, [.. Enumerable.Range(-before, before + time.Steps).Select(step =>
            (int)time.Extended(step).DayOfWeek > 5 ? null : (double?)(3 * Math.Exp(log = Normal.Sample(random, 0.98 * log, 0.07))))]);
    }

    public static StorageProblem Battery(TimeGrid time, Factor price) => new()
    {
        Time = time,
        Factors = [price],
        Per = TimeUnit.Hour,
        Max = 2,
        Initial = 1,
        Final = 1,
        Inject = 1,
        Withdraw = 1,
        InjectEfficiency = 0.9,
        WithdrawEfficiency = 0.9,
    };
}
