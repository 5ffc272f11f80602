# From the top of the checkout: docker build -f deploy/Dockerfile -t sluice .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
# Naming the runtime precompiles for any processor of this kind, and not only for the one that builds.
RUN dotnet publish src/Cli -c Release -r "linux-$(dpkg --print-architecture | sed s/amd64/x64/)" -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN mkdir /data && chown "$APP_UID" /data
ENV ASPNETCORE_HTTP_PORTS=""
# On one core the runtime would wait ten times as long before it optimises the precompiled code.
ENV DOTNET_TC_DelaySingleProcMultiplier=1
USER $APP_UID
VOLUME /data
EXPOSE 5080
ENTRYPOINT ["/app/sluice"]
CMD ["serve", "--data", "/data", "--urls", "http://0.0.0.0:5080"]
